import fc from 'fast-check';
import { join } from '../support/receiz-carriers.ts';

/** A byte changed, inserted or removed before `end`, or the file cut off there. */
export function mutations(content: string | Uint8Array, end = Buffer.byteLength(content)) {
  const bytes = Buffer.from(content);
  const place = fc.noBias(fc.nat(end - 1));
  return fc.tuple(place, fc.integer({ min: 1, max: 255 }), fc.nat(5)).map(([at, byte, kind]) => {
    const [before, after] = [bytes.subarray(0, at), bytes.subarray(at + 1)];
    if (kind === 0) return before;
    if (kind === 1) return join(before, after);
    return join(before, Uint8Array.of(bytes[at]! ^ byte), kind === 2 ? bytes.subarray(at) : after);
  });
}

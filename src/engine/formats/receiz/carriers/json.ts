// A JSON file holds its token in trailing white space (the "channel"), which parsers ignore: a space is 0, a tab is 1.
import { viewOf } from '../../../encoding/bytes.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { hasChannelTrace, readEnd } from '../sniff.ts';
import { type Carrier, TWO_SEALS, endsWith, readBefore } from './carrier.ts';
import { textWithout } from './text.ts';
import { cleanTextToken, decodeToken, lenientText } from './token.ts';

const [SPACE, TAB] = [0x20, 0x09];
const LENGTH_BYTES = 4;
/** Enough for the longest token, at eight white-space characters per byte. */
const MAX_CHANNEL_BYTES = 1024 * 1024;
const DELIMITERS = ['\r\n', '\n'].map((newline) => ({
  prefix: `${newline}\t \t\t ${newline}`,
  suffix: `${newline} \t\t \t${newline}`,
}));

export async function readJson(file: EvidenceFile): Promise<Carrier | undefined> {
  if (!hasChannelTrace(await file.memo(readEnd))) return undefined;
  const channel = await channelBefore(file, file.size);
  if (!channel) throw new MalformedError('the white space that holds it has been changed or added to');
  if (await channelBefore(file, channel.start)) throw new MalformedError(TWO_SEALS);
  const bundle = await decodeToken(channel.token, file.platform);
  return { kind: 'JSON', bundle, ...textWithout(file, [channel.start, file.size]) };
}

async function channelBefore(file: EvidenceFile, end: number): Promise<{ start: number; token: string } | undefined> {
  const window = await readBefore(file, end, MAX_CHANNEL_BYTES);
  const { prefix, suffix } = DELIMITERS.find((pair) => endsWith(window, pair.suffix)) ?? {};
  if (!prefix || !suffix) return undefined;
  const last = window.length - suffix.length;
  let first = last;
  while (window[first - 1] === SPACE || window[first - 1] === TAB) first--;
  const token = endsWith(window.subarray(0, first), prefix) ? tokenFromBits(window.subarray(first, last)) : undefined;
  return token === undefined ? undefined : { start: end - window.length + first - prefix.length, token };
}

function tokenFromBits(bits: Uint8Array): string | undefined {
  if (bits.length % 8 !== 0 || bits.length < 8 * LENGTH_BYTES) return undefined;
  const bytes = new Uint8Array(bits.length / 8).map((_, index) =>
    bits.subarray(8 * index, 8 * index + 8).reduce((byte, bit) => 2 * byte + Number(bit === TAB), 0),
  );
  const token = bytes.subarray(LENGTH_BYTES);
  return viewOf(bytes).getUint32(0) === token.length ? cleanTextToken(lenientText(token)) : undefined;
}

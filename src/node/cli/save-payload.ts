import { writeFile } from 'node:fs/promises';
import { count } from '../../engine/encoding/wording.ts';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import type { Result } from '../../engine/index.ts';

/** Saves the payload that the evidence carries, unless the verdict is INVALID or DENIED. It never overwrites a file. */
export async function savePayload({ reports, verdict }: Result, path: string): Promise<string> {
  if (verdict === 'INVALID' || verdict === 'DENIED') return `Nothing was saved, as the verdict is ${verdict}.`;
  const payloads = reports.flatMap(({ exhibits }) => exhibits.filter((exhibit) => exhibit.kind === 'bytes'));
  const [only, second] = payloads;
  if (!only || second) {
    throw new SealcheckError(
      'usage',
      `--save-payload needs one embedded payload, but these files hold ${count(payloads.length)}.`,
    );
  }
  await writeFile(path, only.base64, { encoding: 'base64', flag: 'wx' }).catch((error: unknown) => {
    throw new SealcheckError('usage', `The payload was not saved to ${path} (${messageOf(error)}).`);
  });
  return `Saved the payload to ${path}.${verdict === 'VERIFIED' ? '' : ` It is ${verdict}: do not rely on it yet.`}`;
}

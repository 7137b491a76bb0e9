// New evidence is verified before it is written, as a recipient who trusts its keys would verify it.
import { quote } from '../../engine/encoding/wording.ts';
import type { Input, Report } from '../../engine/index.ts';
import { type ByteSource, metered } from '../../engine/intake/source.ts';
import { verify } from '../library.ts';
import { SealingError } from './errors.ts';
import type { Meter } from './hashing.ts';

/**
 * Throws unless the new evidence, `made`, is VERIFIED. `content` is reread from disk. Other evidence in it is ignored.
 */
export async function refuseUnlessVerified(
  what: 'seal' | 'signature',
  { made, content, trust }: { made: ByteSource[]; content: ByteSource[]; trust: string[] },
  onRead: Meter,
): Promise<void> {
  const inputs: Input[] = [...made, ...content.map((file) => metered(file, onRead))];
  const { reports } = await verify(inputs, { trust: trust.map((data) => ({ path: 'public_key.pem', data })) });
  const isOwn = ({ files }: Report): boolean => made.some(({ path }) => files.includes(path));
  const own = reports.filter(isOwn);
  if (own.length === 0) throw notVerified(what, reports[0]?.summary ?? '');
  // Look for absent files separately: a missing input does not lower the verdict, as a recipient may get only some.
  const absent = own.flatMap(({ coverage }) => coverage).find(({ status }) => status === 'absent');
  const problem = absent
    ? `${quote(absent.path)} is gone.`
    : own.find(({ verdict }) => verdict !== 'VERIFIED')?.summary;
  if (problem) throw notVerified(what, problem);
}

export function notVerified(what: 'seal' | 'signature', problem: string): SealingError {
  return new SealingError('not-verified', `The new ${what} did not verify, so it was not written. ${problem}`);
}

import { orUndefined } from '../../../errors.ts';
import { type Outcome, combine } from '../../../finding/outcome.ts';
import { FOLDERS, type Role, compareFiles, unchecked } from '../check-file-set.ts';
import { type HashList, hashOfList, normalizeList } from '../hash-list.ts';
import { type LooseFiles, hashOrNothing, listFrom, rebuildList } from '../hashes.ts';
import type { FileSet, RunFile } from '../run.ts';

const UNKNOWN_RULE = 'this issuer’s rule for hashing them is not published';
const NO_LIST = 'no list of them was supplied that can be read';

/**
 * How another issuer hashes a set of files is unknown, so a hash that our rule does not give proves nothing. A file
 * that contradicts the bundle's own list is still a failure.
 */
export async function checkForeignFileSet(
  role: Role,
  { lists, files }: FileSet,
  sealedHash: string,
  loose: LooseFiles,
): Promise<Outcome> {
  const [listFile] = lists;
  const rebuilt = !listFile && files.length > 0 ? await rebuildList(files) : undefined;
  if (rebuilt && hashOfList(rebuilt) === sealedHash) return compareFiles(role, files, rebuilt, loose);

  const written = listFile && orUndefined(await listFrom(listFile));
  if (!written) return combine([unchecked(role, files), notTied(role, rebuilt ? UNKNOWN_RULE : NO_LIST)]);

  const list = inOurSpelling(written, role, files);
  const isSealed = hashOfList(written) === sealedHash || (await hashOrNothing(listFile)) === sealedHash;
  if (isSealed) return compareFiles(role, files, list, loose);
  return combine([await contradictions(role, files, list, loose), notTied(role, UNKNOWN_RULE)]);
}

function notTied(role: Role, reason: string): Outcome {
  return { notChecked: [{ code: `seal.${role}s`, message: `The ${role}s cannot be tied to the seal: ${reason}.` }] };
}

/** A list that nothing signed can show that a file has changed, and never that it has not. */
async function contradictions(role: Role, files: RunFile[], list: HashList, loose: LooseFiles): Promise<Outcome> {
  const listed = files.filter(({ name }) => list.has(name));
  const unlisted = files.filter(({ name }) => !list.has(name));
  const { checks = [], coverage = [], covered = [] } = await compareFiles(role, listed, list, loose);
  const failures: Outcome = {
    checks: checks.filter(({ status }) => status === 'fail'),
    coverage: coverage.map((row) => (row.status === 'match' ? { ...row, status: 'unchecked' } : row)),
    covered,
  };
  return combine([failures, unchecked(role, unlisted)]);
}

/** Other issuers may write `sha256:` before a hash, or a path from the bundle's top. */
function inOurSpelling(list: HashList, role: Role, files: RunFile[]): HashList {
  const names = new Set(files.map(({ name }) => name));
  const lead = new RegExp(`^(?:\\./)?(?:${FOLDERS[role]})?`);
  const entries = [...normalizeList(list)];
  return new Map(
    entries.map(([path, hash]) => [names.has(path) ? path : path.replace(lead, ''), hash.replace(/^sha256:/, '')]),
  );
}

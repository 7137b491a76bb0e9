import { orUndefined } from '../../../errors.ts';
import {
  FOLDERS,
  type LooseFiles,
  type Role,
  compareFiles,
  hashOrNothing,
  listFrom,
  rebuildList,
  unchecked,
} from '../check-file-set.ts';
import { type HashList, hashOfList, normalizeList } from '../hash-list.ts';
import { type Outcome, combine } from '../../outcome.ts';
import type { FileSet } from '../run.ts';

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
  const list = listFile
    ? orUndefined(await listFrom(listFile))
    : files.length > 0
      ? await rebuildList(files)
      : undefined;
  const isSealed =
    list && (hashOfList(list) === sealedHash || (listFile && (await hashOrNothing(listFile)) === sealedHash));
  if (isSealed) return compareFiles(role, files, inOurSpelling(list, role, files), loose);

  const reason = list
    ? 'this issuer’s rule for hashing them is not published'
    : 'no list of them was supplied that can be read';
  const notChecked = [{ code: `seal.${role}s`, message: `The ${role}s cannot be tied to the seal: ${reason}.` }];
  const own = listFile && list ? inOurSpelling(list, role, files) : undefined;
  if (!own) return { ...unchecked(role, files), notChecked };

  const listed = files.filter(({ name }) => own.has(name));
  const { checks = [], coverage = [], covered = [] } = await compareFiles(role, listed, own, loose);
  return combine([
    {
      checks: checks.filter(({ status }) => status === 'fail'),
      coverage: coverage.map((row) => (row.status === 'match' ? { ...row, status: 'unchecked' } : row)),
      covered,
      notChecked,
    },
    unchecked(
      role,
      files.filter(({ name }) => !own.has(name)),
    ),
  ]);
}

/** Other issuers may write `sha256:` before a hash, or a path from the bundle's top. */
function inOurSpelling(list: HashList, role: Role, files: FileSet['files']): HashList {
  const names = new Set(files.map(({ name }) => name));
  const lead = new RegExp(`^(?:\\./)?(?:${FOLDERS[role]})?`);
  const entries = [...normalizeList(list)];
  return new Map(
    entries.map(([path, hash]) => [names.has(path) ? path : path.replace(lead, ''), hash.replace(/^sha256:/, '')]),
  );
}

// Works out from the supplied hash lists which inputs and outputs a seal covers, and makes a want for each.
import { groupBy, unique } from '../../collections.ts';
import { textAt } from '../../encoding/json-path.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isSystemFile } from '../../intake/paths.ts';
import { DIGESTS, type Delivery, type Want } from '../../pairing/want.ts';
import { fail, pass } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check } from '../../report/result.ts';
import { EMPTY_LIST_HASH, type HashList, hashOfList, normalizeList } from './hash-list.ts';
import { hashOrUndefined, readHashList, rebuildList } from './hashes.ts';
import type { FileSet, RunFile } from './run.ts';
import { type Seal, deliveryOf } from './seal.ts';

export type Role = 'input' | 'output';

/** A run's inputs, or its outputs. */
export interface ListedSet {
  role: Role;
  supplied: FileSet;
  /** The checks of the supplied hash lists. */
  checks: Check[];
  list: HashList | undefined;
  /** Whether `list` matches the signed hash. Another issuer's list is kept even if it does not. */
  isSealed: boolean;
  wants: Want[];
}

export type ListedFiles = Record<Role, ListedSet> & { by: Delivery };

type Listing = Pick<ListedSet, 'checks' | 'list' | 'isSealed'>;

const FOLDERS = { input: 'inputs/', output: 'results/' };

export async function listedFilesOf(seal: Seal, ignored: readonly EvidenceFile[]): Promise<ListedFiles> {
  const by = deliveryOf(seal);
  const record = seal.foreign ? await seal.recordFiles[0]?.json() : seal.record;

  async function setOf(role: Role): Promise<ListedSet> {
    const found = seal.run[`${role}s`];
    const sealedHash = normalizeHash(textAt(record, `${role}s_sha256`) ?? '');
    const listing = await (seal.foreign ? foreignListing : seal1Listing)(role, found, sealedHash);
    const supplied = { ...found, files: [...found.files, ...listedSystemFiles(found, listing.list, ignored)] };
    const byName = groupBy(supplied.files, ({ name }) => name);
    const wants = [...(listing.list ?? [])].flatMap(([name, value]) => {
      const places = byName.get(name)?.map(({ file }) => file) ?? [supplied.files.length > 0 ? null : undefined];
      const want = {
        by,
        role,
        names: [seal.run.isStandalone ? name : FOLDERS[role] + name],
        digest: { of: DIGESTS['SHA-256'], value },
      };
      return places.map((place) => ({ ...want, place, isOptional: role === 'input' }));
    });
    return { role, supplied, ...listing, wants };
  }
  return { by, input: await setOf('input'), output: await setOf('output') };
}

/**
 * Returns the ignored system files that the list names. A seal from another tool or an earlier release may list them.
 */
function listedSystemFiles(
  { files }: FileSet,
  list: HashList | undefined,
  ignored: readonly EvidenceFile[],
): RunFile[] {
  if (ignored.length === 0 || ![...(list?.keys() ?? [])].some(isSystemFile)) return [];
  return unique(files.map(({ name, file }) => file.path.slice(0, -name.length))).flatMap((folder) =>
    ignored.flatMap((file) => {
      const name = file.path.slice(folder.length);
      return file.path.startsWith(folder) && list?.has(name) ? [{ name, file }] : [];
    }),
  );
}

async function seal1Listing(role: Role, { lists, files }: FileSet, sealedHash: string): Promise<Listing> {
  const checked = await Promise.all(lists.map((file) => checkList(role, file, sealedHash)));
  const list = checked.find((each) => each.list)?.list ?? (await deduceList(files, sealedHash));
  return { checks: checked.map(({ check }) => check), list, isSealed: list !== undefined };
}

/** Another issuer's rule for hashing a set of files is unknown, so a mismatch under our rule is not a failure. */
async function foreignListing(role: Role, { lists: [file], files }: FileSet, sealedHash: string): Promise<Listing> {
  const written = file && orUndefined(await readHashList(file));
  if (!written) {
    const list = !file && files.length > 0 ? await deduceList(files, sealedHash) : undefined;
    return { checks: [], list, isSealed: list !== undefined };
  }
  const isSealed = hashOfList(written) === sealedHash || (await hashOrUndefined(file)) === sealedHash;
  return { checks: [], list: normalizeForeignList(written, role, files), isSealed };
}

/** Returns `list` only if it matches the sealed hash. */
async function checkList(
  role: Role,
  file: EvidenceFile,
  sealedHash: string,
): Promise<{ check: Check; list?: HashList }> {
  const code: CheckCode = `seal.${role}-list`;
  const written = await readHashList(file);
  if (written instanceof MalformedError) {
    return { check: fail(code, `${quote(file.path)} cannot be read: ${written.message}.`) };
  }
  const list = normalizeList(written);
  if (hashOfList(written) !== sealedHash && hashOfList(list) !== sealedHash) {
    return { check: fail(code, `${quote(file.path)} is not the list of ${role}s that was sealed.`) };
  }
  return { check: pass(code, `The list of ${role}s is the one that was sealed.`), list };
}

/** Recovers the sealed list without a list file. This works if it is empty, or if the supplied files hash to it. */
async function deduceList(files: readonly RunFile[], sealedHash: string): Promise<HashList | undefined> {
  if (sealedHash === EMPTY_LIST_HASH) return new Map();
  const rebuilt = await rebuildList(files);
  return hashOfList(rebuilt) === sealedHash ? rebuilt : undefined;
}

/** Removes a leading `./`, `inputs/` or `results/`: other issuers may write paths from the bundle's root. */
function normalizeForeignList(list: HashList, role: Role, files: RunFile[]): HashList {
  const names = new Set(files.map(({ name }) => name));
  const lead = new RegExp(`^(?:\\./)?(?:${FOLDERS[role]})?`);
  const entries = [...normalizeList(list)];
  return new Map(entries.map(([path, hash]) => [names.has(path) ? path : path.replace(lead, ''), normalizeHash(hash)]));
}

/** Other issuers may write `sha256:` before a hash. */
export function normalizeHash(hash: string): string {
  return hash.toLowerCase().replace(/^sha256:/, '');
}

// Finds a payload by its content: through an index of digests where the message gives one, else by trying signatures.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { sha256 } from '../../crypto/hash.ts';
import { equalBytes, toHex } from '../../encoding/bytes.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { enforce, limitOf } from '../../limits.ts';
import type { HashName } from '../../platform.ts';
import { type Statement, signingKeys } from './statement.ts';

/** A second signature over a file that is already paired is looked for only where that takes no more trials. */
export const CHEAP_TRIALS = 2000;
const SEARCH = 'Finding the files of signatures that are not named after them';

interface Wanted {
  hash: HashName;
  digest: Uint8Array;
  size?: number;
}

export class PayloadSearch {
  readonly #files: readonly EvidenceFile[];
  readonly #evidence: ReadonlySet<EvidenceFile>;
  readonly #aad: Uint8Array | undefined;
  readonly #bySize: Map<number, EvidenceFile[]>;
  readonly #indexes = new Map<string, Promise<Map<string, EvidenceFile>>>();
  #trials = 0;

  constructor(files: readonly EvidenceFile[], evidence: ReadonlySet<EvidenceFile>, aad: Uint8Array | undefined) {
    this.#files = files;
    this.#evidence = evidence;
    this.#aad = aad;
    const plain = files.filter((file) => !evidence.has(file));
    this.#bySize = groupBy(plain, ({ size }) => size);
  }

  /** The first of `files` that is what the statement signs. */
  async among(statement: Statement, files: Iterable<EvidenceFile>): Promise<EvidenceFile | undefined> {
    let wanted: Wanted | undefined;
    for (const file of files) {
      wanted ??= wantedBy(statement);
      if (wanted ? await hasDigest(file, wanted) : await this.#signs(statement, file)) return file;
    }
    return undefined;
  }

  /** `taken` are the files that other signatures have been paired with. */
  async everywhere(
    statements: readonly Statement[],
    taken: ReadonlySet<EvidenceFile>,
  ): Promise<Map<Statement, EvidenceFile>> {
    const found = new Map<Statement, EvidenceFile>();
    const byTrial: Statement[] = [];
    for (const statement of statements) {
      const { content } = statement;
      if (content?.form === 'embedded' && !this.#bySize.has(content.bytes.length)) continue;
      const wanted = wantedBy(statement);
      const file = wanted && (await this.#index(wanted)).get(toHex(wanted.digest));
      if (file) found.set(statement, file);
      if (!wanted && canTry(statement)) byTrial.push(statement);
    }

    const used = new Set([...taken, ...found.values()]);
    const free = new Set(this.#files.filter((file) => !this.#evidence.has(file) && !used.has(file)));
    enforce('pairings', byTrial.length * free.size, SEARCH);
    for (const statement of byTrial) {
      const isCheap = byTrial.length * used.size <= CHEAP_TRIALS;
      const file = (await this.among(statement, free)) ?? (await this.among(statement, isCheap ? used : []));
      if (!file) continue;
      found.set(statement, file);
      free.delete(file);
      used.add(file);
    }
    return found;
  }

  #index({ hash, size }: Wanted): Promise<Map<string, EvidenceFile>> {
    const name = `${hash} ${size ?? ''}`;
    const files = size === undefined ? this.#files : (this.#bySize.get(size) ?? []);
    const index = this.#indexes.get(name) ?? indexByDigest(files, hash);
    this.#indexes.set(name, index);
    return index;
  }

  async #signs(statement: Statement, file: EvidenceFile): Promise<boolean> {
    const { content } = statement;
    const hash = content?.form === 'indirect' ? content.hash : undefined;
    if (!canTry(statement) || (!hash && file.size > limitOf('wholeFileBytes'))) return false;
    enforce('pairings', ++this.#trials, SEARCH);
    const payload = orUndefined(await (hash ? file.digest(hash) : file.bytes()).catch(asMalformed));
    return !!payload && (await signingKeys(statement, payload, this.#aad)).some((key) => key);
  }
}

function wantedBy({ content }: Statement): Wanted | undefined {
  if (content?.form === 'embedded') {
    return { hash: 'SHA-256', digest: sha256(content.bytes), size: content.bytes.length };
  }
  return content?.form === 'indirect' && content.hash && content.digest
    ? { hash: content.hash, digest: content.digest }
    : undefined;
}

function canTry({ content, signers }: Statement): boolean {
  const isComputable = content?.form === 'detached' || (content?.form === 'indirect' && !!content.hash);
  return isComputable && signers.some(({ keys }) => keys.length > 0);
}

async function hasDigest(file: EvidenceFile, { hash, digest, size = file.size }: Wanted): Promise<boolean> {
  const actual = size === file.size ? await digestOf(file, hash) : undefined;
  return !!actual && equalBytes(actual, digest);
}

async function indexByDigest(files: readonly EvidenceFile[], hash: HashName): Promise<Map<string, EvidenceFile>> {
  const entries = await mapConcurrently(files, async (file) => {
    const digest = await digestOf(file, hash);
    return digest ? [[toHex(digest), file] as const] : [];
  });
  return new Map(entries.flat().reverse());
}

async function digestOf(file: EvidenceFile, hash: HashName): Promise<Uint8Array | undefined> {
  return orUndefined(await file.digest(hash).catch(asMalformed));
}

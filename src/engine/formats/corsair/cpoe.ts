import { groupBy, unique } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import { listAt, objectAt, textAt } from '../../encoding/json-path.ts';
import { type JsonObject, asString } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { applyDisclosures } from './disclosures.ts';
import { type Jws, readJws } from './signed.ts';

/** A parsed CPOE, Corsair's signed credential, before any check. Parts that cannot be read are left empty. */
export class Cpoe {
  readonly file: EvidenceFile;
  /** The whole token, with its disclosures. */
  readonly text: string;
  readonly jws: Jws | MalformedError;
  readonly claims: JsonObject;
  /** The credential's subject, including the disclosed members if all the disclosures are valid. */
  readonly subject: JsonObject;
  /** How many members were disclosed. */
  readonly disclosed: number | MalformedError;
  /** How many members the issuer signed that the holder does not show. */
  readonly withheld: number;
  #digests: string[] | undefined;

  constructor(file: EvidenceFile, text: string) {
    const [jwt = '', ...rest] = text.split('~');
    const disclosures = rest.filter(Boolean);
    this.file = file;
    this.text = text;
    this.jws = attempt(() => readJws(jwt));
    this.claims = orUndefined(this.jws)?.claims ?? {};
    const signed = objectAt(this.claims, 'vc', 'credentialSubject');
    const whole = attempt(() => applyDisclosures(signed, disclosures));
    this.subject = orUndefined(whole) ?? signed;
    this.disclosed = whole instanceof MalformedError ? whole : disclosures.length;
    this.withheld = listAt(signed, '_sd').length - (orUndefined(this.disclosed) ?? 0);
  }

  get issuer(): string | undefined {
    return asString(this.claims.iss);
  }

  get issuedAt(): Date | undefined {
    const { iat } = this.claims;
    return typeof iat === 'number' ? new Date(iat * 1000) : parseTime(textAt(this.claims, 'vc', 'validFrom') ?? '');
  }

  /** The hash of the source document from which the CPOE was made. */
  get sourceDigest(): string | undefined {
    return textAt(this.subject, 'provenance', 'sourceDocument');
  }

  /** The hashes by which a log or another CPOE names this one: of the whole token, and of its signed part. */
  get digests(): string[] {
    return (this.#digests ??= unique([this.text, ...this.text.split('~', 1)]).map(sha256Hex));
  }
}

/** Indexes the CPOEs under each of the values that `keysOf` returns for them. */
export function indexBy<Key>(cpoes: readonly Cpoe[], keysOf: (cpoe: Cpoe) => Key[]): Map<Key, Cpoe[]> {
  const pairs = cpoes.flatMap((cpoe) => unique(keysOf(cpoe)).map((key) => ({ key, cpoe })));
  const groups = [...groupBy(pairs, ({ key }) => key)];
  return new Map(groups.map(([key, found]) => [key, found.map(({ cpoe }) => cpoe)]));
}

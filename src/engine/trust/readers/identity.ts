// Whom the user trusts to sign with Sigstore: an account or a repository at a login provider.
import { valueAt } from '../../encoding/json-path.ts';
import { type Json, isJsonObject } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import { jsonMaterial } from '../entry.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

export type Identity = { issuer: string } & ({ subject: string } | { repository: string });

export const IDENTITY_FORMAT = 'sealcheck-identity';

export function readIdentities({ json }: Pick<TrustDocument, 'json'>): FoundMaterial[] | undefined {
  if (valueAt(json, 'format') !== IDENTITY_FORMAT) return undefined;
  if (valueAt(json, 'version') !== 1)
    throw new MalformedError('its "version" is not 1, the only one that this Sealcheck reads');
  const identities = valueAt(json, 'identities');
  if (!Array.isArray(identities) || identities.length === 0) throw new MalformedError('it lists no "identities"');
  return identities.map((each) => identityMaterial(readIdentity(each)));
}

/** Reads one identity. An unknown member is refused, not ignored, because it may have been meant as a limit. */
export function readIdentity(json: Json): Identity {
  const { issuer, subject, repository, ...others } = isJsonObject(json) ? json : {};
  const [unknownMember] = Object.keys(others);
  if (unknownMember !== undefined)
    throw new MalformedError(`an identity in it has the unknown member "${unknownMember}"`);
  if (isText(issuer) && isText(subject) && repository === undefined) return { issuer, subject };
  if (isText(issuer) && isText(repository) && subject === undefined) return { issuer, repository };
  throw new MalformedError('each identity needs an "issuer", and either a "subject" or a "repository"');
}

/** Two identities get the same fingerprint only if their text is exactly equal. */
export function identityMaterial(identity: Identity): FoundMaterial & { name: string } {
  const [name, what] =
    'repository' in identity ? [identity.repository, 'Any workflow of'] : [identity.subject, 'The signer'];
  return { ...jsonMaterial('identity', identity, `${what} ${name}, logged in at ${identity.issuer}`), name };
}

function isText(value: Json | undefined): value is string {
  return typeof value === 'string' && value !== '';
}

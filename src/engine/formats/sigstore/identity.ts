// Reads the signer's identity and build details from a Fulcio certificate.
import { contentOf, membersOf, readDerElements, readDerSequence, readOid } from '../../encoding/der.ts';
import { textAt } from '../../encoding/json-path.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { attempt, orUndefined } from '../../errors.ts';
import type { Identity } from '../../trust/readers/identity.ts';
import type { Certificate } from '../../trust/x509/certificate.ts';
import type { Envelope } from './bundle.ts';

export type Origin = Partial<
  Record<
    'issuer' | 'subject' | 'repository' | 'commit' | 'ref' | 'workflow' | 'trigger' | 'runner' | 'run',
    string | undefined
  >
> & {
  /** True for a GitHub release attestation, which shows that a file is part of a release but not who built it. */
  isRelease?: boolean;
};

const FULCIO = '1.3.6.1.4.1.57264.1';
const ALT_NAMES = '2.5.29.17';
const UTF8_STRING = 0x0c;
/** Extensions below this number are raw text, and the others DER. */
const FIRST_DER_EXTENSION = 8;
const GITHUB_RELEASES = 'https://dotcom.releases.github.com';

export function originOf(certificate: Certificate, envelope: Envelope | undefined): Origin {
  const text = (number: number): string | undefined => {
    const value = certificate.rawExtensions.find(({ oid }) => oid === `${FULCIO}.${number}`)?.value;
    if (!value || number < FIRST_DER_EXTENSION) return value && decodeUtf8(value);
    return orUndefined(attempt(() => decodeUtf8(contentOf(readDerElements(value)[0], UTF8_STRING))));
  };
  const [issuer, subject, repository] = [
    text(8) ?? text(1),
    orUndefined(attempt(() => subjectOf(certificate))),
    text(12),
  ];
  // GitHub signs every project's releases with one certificate. So in this case only, take the repository from the
  // signed statement.
  if (subject === GITHUB_RELEASES && !issuer && !repository) {
    const [name, ref] = ['repository', 'tag'].map((member) => textAt(envelope?.statement, 'predicate', member));
    return { issuer: GITHUB_RELEASES, repository: name && `https://github.com/${name}`, ref, isRelease: true };
  }
  return {
    issuer,
    subject,
    repository,
    commit: text(13) ?? text(3),
    ref: text(14) ?? text(6),
    workflow: text(9),
    trigger: text(20) ?? text(2),
    runner: text(11),
    run: text(21),
  };
}

/**
 * The identities that the user could trust. The repository comes first, because a workflow's name changes with each
 * tag, or is shared by every repository that calls it.
 */
export function identitiesOf({ issuer, repository, subject }: Origin): Identity[] {
  return issuer ? [...(repository ? [{ issuer, repository }] : []), ...(subject ? [{ issuer, subject }] : [])] : [];
}

/** The certificate's single subject alternative name: a URI, an e-mail address or a user name. */
function subjectOf({ altNames = [], rawExtensions }: Certificate): string | undefined {
  const [name, second] = altNames;
  if (!name || second) return undefined;
  if (name.type === 'uri' || name.type === 'email') return name.text;
  const [type, value] = membersOf(
    readDerSequence(rawExtensions.find(({ oid }) => oid === ALT_NAMES)?.value ?? new Uint8Array())[0],
    0xa0,
  );
  return readOid(type) === `${FULCIO}.7` ? decodeUtf8(contentOf(membersOf(value, 0xa0)[0], UTF8_STRING)) : undefined;
}

// RFC 5280, 4.2.1.10.
import { enforceOnPart } from '../../limits.ts';
import type { Certificate } from './certificate.ts';
import { EMAIL_ATTRIBUTE, type GeneralName } from './name.ts';

/** The first name of `certificate` for which `authority` may not vouch. */
export function forbiddenName(certificate: Certificate, authority: Certificate): GeneralName | undefined {
  const { permittedNames = [], excludedNames = [] } = authority;
  if (permittedNames.length + excludedNames.length === 0) return undefined;
  const names = namesOf(certificate);
  enforceOnPart('nameComparisons', names.length * (permittedNames.length + excludedNames.length), 'A certificate');
  return names.find((name) => {
    const permitted = permittedNames.filter((base) => sameForm(name, base));
    // A name that cannot be compared with a limit of its form counts as breaking it.
    if (permitted.length > 0 && !permitted.some((base) => isWithin(name, base) === true)) return true;
    return excludedNames.some((base) => sameForm(name, base) && isWithin(name, base) !== false);
  });
}

function namesOf({ subject, altNames = [] }: Certificate): GeneralName[] {
  const emails = subject.attributes.filter(({ oid }) => oid === EMAIL_ATTRIBUTE);
  return [
    ...(subject.parts.length > 0 ? [{ type: 'directory', name: subject } as const] : []),
    ...emails.map(({ value }) => ({ type: 'email', text: value }) as const),
    ...altNames,
  ];
}

function sameForm(a: GeneralName, b: GeneralName): boolean {
  return a.type === 'other' && b.type === 'other' ? a.tag === b.tag : a.type === b.type;
}

/** Whether `name` is in the subtree `base`. Undefined if the two cannot be compared. */
function isWithin(name: GeneralName, base: GeneralName): boolean | undefined {
  if (name.type === 'directory' && base.type === 'directory') {
    return base.name.parts.every((part, index) => part === name.name.parts[index]);
  }
  if (name.type === 'ip' && base.type === 'ip') return isInNetwork(name.bytes, base.bytes);
  if (!('text' in name && 'text' in base)) return undefined;
  if (name.type === 'email') return isMailboxWithin(name.text, base.text);
  if (name.type === 'dns') {
    return base.text === '' || isHostWithin(name.text, base.text) || isHostWithin(name.text, `.${base.text}`);
  }
  const host = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?#@\\]*@)?([\w.-]+)(?::\d*)?(?:[/?#]|$)/i.exec(name.text)?.[1];
  return host === undefined ? undefined : isHostWithin(host, base.text);
}

function isMailboxWithin(mailbox: string, base: string): boolean | undefined {
  const at = mailbox.lastIndexOf('@');
  if (at < 0) return undefined;
  const hostStart = base.lastIndexOf('@') + 1;
  const sameLocalPart = hostStart <= 1 || base.slice(0, hostStart - 1) === mailbox.slice(0, at);
  return sameLocalPart && isHostWithin(mailbox.slice(at + 1), base.slice(hostStart));
}

/** A base with a leading dot stands for every host below it, and one without for that host alone. */
function isHostWithin(host: string, base: string): boolean {
  const plain = (text: string): string => text.toLowerCase().replace(/\.$/, '');
  return base.startsWith('.') ? plain(host).endsWith(plain(base)) : plain(host) === plain(base);
}

/** `network` is an address followed by its mask. */
function isInNetwork(address: Uint8Array, network: Uint8Array): boolean {
  return (
    network.length === 2 * address.length &&
    address.every((byte, index) => ((byte ^ (network[index] ?? 0)) & (network[address.length + index] ?? 0)) === 0)
  );
}

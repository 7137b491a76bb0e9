import { firstOfEach, takeFirst } from '../../engine/collections.ts';
import type { PublicKey } from '../../engine/crypto/public-key.ts';
import { readPem } from '../../engine/encoding/pem.ts';
import { decodeText } from '../../engine/encoding/text.ts';
import { quote } from '../../engine/encoding/wording.ts';
import { MalformedError, attempt } from '../../engine/errors.ts';
import { type Certificate, holdsKey, nameOf, readCertificate } from '../../engine/trust/x509/certificate.ts';
import { readWhole } from '../sources.ts';
import { SealingError } from './errors.ts';

/** The certificates in these files, which may come in any order, as one path from the key's own upward. */
export async function readChain(sources: readonly (string | Uint8Array)[], key: PublicKey): Promise<Certificate[]> {
  if (sources.length === 0) return [];
  const left = firstOfEach((await Promise.all(sources.map(certificatesIn))).flat(), ({ fingerprint }) => fingerprint);
  const chain: Certificate[] = [];
  let next = takeFirst(left, (certificate) => holdsKey(certificate, key));
  if (!next) throw new SealingError('bad-chain', 'No certificate in the chain is that of the signing key.');
  while (next) {
    const { issuer }: Certificate = next;
    chain.push(next);
    next = takeFirst(left, ({ subject }) => subject.id === issuer.id);
  }
  if (left[0]) {
    throw new SealingError(
      'bad-chain',
      `The certificate ${quote(nameOf(left[0]))} is not on the path up from the signer’s. Leave it out, or add the one between.`,
    );
  }
  return chain;
}

/** PEM, or one certificate in DER. */
async function certificatesIn(source: string | Uint8Array): Promise<Certificate[]> {
  const refuse = ({ message }: MalformedError): SealingError =>
    new SealingError('bad-chain', `${typeof source === 'string' ? source : 'The chain'} cannot be read: ${message}.`);
  const bytes = typeof source === 'string' ? await readWhole(source) : source;
  const blocks = attempt(() => readPem(decodeText(bytes)));
  if (blocks instanceof MalformedError) throw refuse(blocks);
  const ders = blocks.flatMap(({ label, der }) => (label === 'CERTIFICATE' ? [der] : []));
  const certificates: Certificate[] = [];
  for (const der of ders.length > 0 ? ders : [bytes]) {
    const certificate = await readCertificate(der);
    if (certificate instanceof MalformedError)
      throw refuse(ders.length > 0 ? certificate : new MalformedError('it holds no certificate'));
    certificates.push(certificate);
  }
  return certificates;
}

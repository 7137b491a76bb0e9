// Runs the test vectors of the did:x509 method: npx tsx .ci/did-x509-vectors.ts test-vectors.json
import { createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { spkiOf } from '../src/engine/crypto/public-key.ts';
import { MalformedError, asMalformed } from '../src/engine/errors.ts';
import { readCertificate } from '../src/engine/trust/x509/certificate.ts';
import { resolveDidX509 } from '../src/engine/trust/x509/did-x509.ts';

interface Vector {
  id: string;
  input: { did: string; chain: string[] };
  output: { document?: object; error?: string };
}

async function documentOf({ did, chain }: Vector['input']): Promise<object> {
  const certificates = await Promise.all(
    chain.map(async (text) => {
      const certificate = await readCertificate(Buffer.from(text, 'base64url'));
      if (certificate instanceof MalformedError) throw certificate;
      return certificate;
    }),
  );
  const { id, maySign, mayAgreeKeys } = await resolveDidX509(did, certificates);
  const key = certificates[0]?.key;
  const publicKeyJwk =
    key && createPublicKey({ key: Buffer.from(spkiOf(key)), format: 'der', type: 'spki' }).export({ format: 'jwk' });
  const method = `${id}#0`;
  return {
    '@context': 'https://www.w3.org/ns/cid/v1',
    id,
    verificationMethod: [{ id: method, type: 'JsonWebKey', controller: id, publicKeyJwk }],
    ...(maySign && { authentication: [method], assertionMethod: [method] }),
    ...(mayAgreeKeys && { keyAgreement: [method] }),
  };
}

const [, , path] = process.argv;
if (!path) throw new Error('Name the file of vectors.');
const vectors = JSON.parse(readFileSync(path, 'utf8')) as Vector[];
let passed = 0;
for (const { id, input, output } of vectors) {
  const result = await documentOf(input).catch(asMalformed);
  const refused = result instanceof MalformedError;
  if (output.document ? isDeepStrictEqual(result, output.document) : refused) passed++;
  else console.log(`MISS ${id}: ${refused ? result.message : JSON.stringify(result)}`);
}
console.log(`did:x509: ${passed} of ${vectors.length} vectors`);
process.exitCode = passed > 0 && passed === vectors.length ? 0 : 1;

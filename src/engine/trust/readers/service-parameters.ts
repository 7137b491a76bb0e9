import { fromBase64 } from '../../encoding/bytes.ts';
import { type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { readPem } from '../../encoding/pem.ts';
import { MalformedError } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import { readCertificate } from '../x509/certificate.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

/** The `service_parameters.json` of a CCF ledger or of the SCITT emulator: one set, or several under `parameters`. */
export async function readServiceParameters({ json }: TrustDocument): Promise<FoundMaterial[] | undefined> {
  const listed = isJsonObject(json) && Array.isArray(json.parameters) ? json.parameters : [json];
  const sets = listed.filter((set) => isJsonObject(set)).filter((set) => 'serviceCertificate' in set);
  return sets.length > 0 ? Promise.all(sets.map(readSet)) : undefined;
}

/** Keeps only the key, because a service's certificate is reissued every few days for the same key. */
async function readSet({ serviceCertificate }: JsonObject): Promise<FoundMaterial> {
  const text = asString(serviceCertificate) ?? '';
  const der = readPem(text)[0]?.der ?? fromBase64(text.replace(/\s/g, ''));
  const certificate = der && (await readCertificate(der));
  if (!certificate || certificate instanceof MalformedError || !certificate.key) {
    throw new MalformedError('its "serviceCertificate" is not a certificate with a key that Sealcheck verifies with');
  }
  return { ...keyMaterial(certificate.key), role: 'log' };
}

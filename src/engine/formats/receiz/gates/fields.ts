import { type JsonObject, asString } from '../../../encoding/json.ts';
import { fail, note, pass, unverified } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { hexOf, membersOf, millisecondsOf } from '../values.ts';

const KIND = 'receiz.proof_bundle';

export const NEWER_FORM = { text: 'Ask the issuer for a seal of signature version 4, or update Sealcheck.' };

/** The time of sealing, as the signer claims it. An invalid `Date` if the value is out of range. */
export function createdAt(bundle: JsonObject): Date | undefined {
  const milliseconds = millisecondsOf(bundle.createdAtMs);
  return milliseconds === undefined ? undefined : new Date(milliseconds);
}

/** `viewUrl` comes from the PNG's anchor chunk, if there is one. */
export function checkFields(bundle: JsonObject, viewUrl: string | undefined): Check[] {
  // A later version may have other rules for its fields.
  if (bundle.kind === KIND && bundle.payloadVersion !== 'v1' && bundle.payloadVersion !== 'v2') {
    return [unverified('receiz.version', 'The seal is of a version that Sealcheck does not know.', NEWER_FORM)];
  }
  const fault = faultOf(bundle);
  if (fault) return [fail('receiz.fields', `The seal is not well formed: ${fault}.`)];
  const checks = [pass('receiz.fields', 'The seal’s code, time and address agree with one another.')];
  const { receizClaimId: id, sigilClaimSeed: seed } = bundle;
  if ((id !== undefined && !hexOf(id, 32)) || (seed !== undefined && !hexOf(seed))) {
    checks.push(note('receiz.claim', 'The seal’s claim identifier or its seed is not of the usual form.'));
  }
  if (!linksToItself(bundle, viewUrl)) {
    checks.push(note('receiz.link', 'The web link in the seal does not lead to this seal’s own address.'));
  }
  return checks;
}

function faultOf(bundle: JsonObject): string | undefined {
  const [ts, code, pulse] = [bundle.ts, bundle.code, bundle.kaiPulseEternal].map(asString);
  if (bundle.kind !== KIND) return 'it is not a Receiz proof bundle';
  if (!ts) return 'it states no time';
  const slug = ts.replace(/[-:]/g, '').replaceAll(' ', '_');
  if (bundle.slug !== slug) return 'its slug does not follow from its time';
  if (!code || !/^[A-Z0-9]{8}$/.test(code)) return 'its code is not 8 capital letters and digits';
  if (!pulse || !/^\d+$/.test(pulse)) return 'its pulse is not a string of digits';
  if (bundle.verifyPath !== `/v/${slug}/${code}/${pulse}`) return 'its address does not follow from its other fields';
  return Number.isNaN(createdAt(bundle)?.getTime()) ? 'it is dated outside the calendar' : undefined;
}

/** The host is ignored: nothing says which hosts are Receiz's. */
function linksToItself(bundle: JsonObject, viewUrl: string | undefined): boolean {
  const link = /^[a-z][a-z\d+.-]*:\/\/[^/?#]+([^#]*)/i.exec(asString(bundle.verifyUrl) ?? '')?.[1];
  const path = asString(bundle.verifyPath) ?? '';
  const anchored = `${path}?a=${asString(bundle.anchorId) ?? ''}&ms=${millisecondsOf(bundle.createdAtMs) ?? ''}`;
  const known = [path, anchored, viewUrl, membersOf(bundle.wireproof).verifierPath];
  return link !== undefined && (known.includes(link) || link.includes('?c='));
}

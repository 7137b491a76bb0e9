import type { ChainExhibit, ChainLink, Field } from '../report/exhibit.ts';
import { fieldsOf } from '../report/fields.ts';
import type { JudgedChain } from './chain.ts';
import { type Certificate, nameOf } from './x509/certificate.ts';
import { formatGeneralName, formatName } from './x509/name.ts';

/** Makes the exhibit for a certificate chain. Without `judged`, the chain is shown as the message gives it. */
export function chainExhibit(title: string, stated: Certificate[], judged: JudgedChain | undefined): ChainExhibit[] {
  const path = judged?.path ?? stated;
  const links = path.map((certificate, index) => ({
    name: nameOf(certificate),
    ...(judged ? linkStatus(certificate, index === path.length - 1, judged) : { status: 'unknown' as const }),
    fields: certificateFields(certificate),
  }));
  return links.length > 0 ? [{ kind: 'chain', title, links }] : [];
}

function linkStatus(
  certificate: Certificate,
  isTop: boolean,
  { problems, objection, anchor }: JudgedChain,
): Pick<ChainLink, 'status' | 'remark'> {
  const own = problems.filter((problem) => problem.certificate === certificate);
  if (own.length > 0) {
    const status = own.every(({ kind }) => kind === 'unsupported') ? 'unknown' : 'fail';
    return { status, remark: own.map(({ clause }) => `It ${clause}.`).join(' ') };
  }
  if (objection) {
    if (objection.certificate !== certificate) return { status: 'unknown' };
    const remark = objection.reason === 'revoked' ? 'It is revoked.' : 'You trust it only for another period.';
    return { status: 'fail', remark };
  }
  if (!isTop) return { status: 'pass' };
  if (anchor) return { status: 'trusted', remark: 'You trust this certificate.' };
  return { status: 'unknown', remark: 'You have not chosen to trust it.' };
}

function certificateFields(certificate: Certificate): Field[] {
  return fieldsOf({
    Subject: formatName(certificate.subject),
    'Other names': certificate.altNames?.map(formatGeneralName).join(', '),
    'Issued by': formatName(certificate.issuer),
    'Valid from': certificate.notBefore,
    'Valid until': certificate.notAfter,
    Key: certificate.key?.type,
    Purposes: certificate.extendedKeyUsage?.join(', '),
    'Serial number': certificate.serial,
    'SHA-256 fingerprint': certificate.fingerprint,
  });
}

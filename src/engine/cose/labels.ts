// From the IANA registries of COSE header parameters and CWT claims.

export const LABEL = {
  alg: 1,
  crit: 2,
  contentType: 3,
  kid: 4,
  /** Where drafts of SCITT put the claims: as a map, and then as a whole signed token. */
  draftClaims: 13,
  draftToken: 14,
  claims: 15,
  type: 16,
  x5bag: 32,
  x5chain: 33,
  x5t: 34,
  payloadHash: 258,
  preimageType: 259,
  payloadLocation: 260,
  /** RFC 9921. */
  payloadTimestamp: 269,
  signatureTimestamp: 270,
  draftPayloadHash: -6800,
  draftPayloadLocation: -6801,
  draftPreimageType: -6802,
  draftIssuer: 391,
  receipts: 394,
  treeType: 395,
  proofs: 396,
  draftTreeType: -111,
} as const;

export const ENVELOPE_LABELS = [LABEL.payloadHash, LABEL.preimageType, LABEL.payloadLocation];
export const DRAFT_ENVELOPE_LABELS = [LABEL.draftPayloadHash, LABEL.draftPreimageType, LABEL.draftPayloadLocation];
export const COUNTERSIGNATURE_LABELS = [7, 9, 11, 12];

export const CLAIM = {
  issuer: 1,
  subject: 2,
  audience: 3,
  expires: 4,
  notBefore: 5,
  issuedAt: 6,
  confirmation: 8,
} as const;

export const HEADER_NAMES = new Map<unknown, string>([
  [LABEL.alg, 'Algorithm'],
  [LABEL.crit, 'Critical headers'],
  [LABEL.contentType, 'Content type'],
  [LABEL.kid, 'Key identifier'],
  ...COUNTERSIGNATURE_LABELS.map((label) => [label, 'Countersignature, not checked'] as const),
  [LABEL.draftClaims, 'Claims, in a draft form'],
  [LABEL.draftToken, 'Claims, in a draft form'],
  [LABEL.claims, 'Claims'],
  [LABEL.type, 'Type'],
  [LABEL.x5bag, 'Certificates'],
  [LABEL.x5chain, 'Certificate chain'],
  [LABEL.x5t, 'Certificate thumbprint'],
  [35, 'Certificate address'],
  [LABEL.payloadHash, 'Payload hash'],
  [LABEL.preimageType, 'Type of the hashed file'],
  [LABEL.payloadLocation, 'Location of the hashed file'],
  [LABEL.payloadTimestamp, 'Timestamp of the payload'],
  [LABEL.signatureTimestamp, 'Timestamp of the signature'],
  [LABEL.draftPayloadHash, 'Payload hash, in a draft form'],
  [LABEL.draftPreimageType, 'Type of the hashed file, in a draft form'],
  [LABEL.draftPayloadLocation, 'Location of the hashed file, in a draft form'],
  [LABEL.draftIssuer, 'Issuer, in a draft form'],
  [393, 'Registration details'],
  [LABEL.receipts, 'Receipts'],
  [LABEL.treeType, 'Tree type'],
  [LABEL.proofs, 'Proofs'],
]);

export const CLAIM_NAMES = new Map<unknown, string>([
  [CLAIM.issuer, 'Issuer'],
  [CLAIM.subject, 'Subject'],
  [CLAIM.audience, 'Audience'],
  [CLAIM.expires, 'Expires'],
  [CLAIM.notBefore, 'Not before'],
  [CLAIM.issuedAt, 'Issued'],
  [7, 'Token identifier'],
  [CLAIM.confirmation, 'Confirmation key'],
]);

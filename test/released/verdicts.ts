/** Each file in fixtures/evidence, with its verdict under the stored keys, and the check that their limits decide. */
export const VERDICTS = {
  'logged.cose': ['VERIFIED', 'receipt.trust'],
  'withdrawn.cose': ['INVALID', 'x509.revoked'],
  'revoked.cose': ['INVALID', 'cose.trust'],
  'lapsed.cose': ['INVALID', 'cose.trust'],
  'cpoe.jwt': ['VERIFIED', 'corsair.trust'],
  'out-of-scope.jwt': ['UNVERIFIED', 'corsair.key-limits'],
  'receiz.txt': ['VERIFIED', 'receiz.trust'],
  'retired-root.txt': ['UNVERIFIED', 'receiz.root-retired'],
  'veridex.json': ['PARTIAL', 'veridex.proof'],
};

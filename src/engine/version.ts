/** The release, as in package.json. Every result names it, so that a verdict can be reproduced. */
export const VERSION = '0.1.0';

import type { TrustReader } from './reader.ts';

export const readLogRoot: TrustReader = () => undefined;

import type { TrustReader } from './reader.ts';

export const readDidDocument: TrustReader = () => undefined;

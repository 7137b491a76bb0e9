import { browserPlatform } from './platform.ts';

/** The app's two workers start from the same entry, so that they share their code. */
export const appPlatform = browserPlatform(() => Promise.resolve(location.href));

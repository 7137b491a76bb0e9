/** The built `document-worker.ts`, which scripts/build-library.ts supplies. */
declare module 'virtual:document-worker-text' {
  const text: string;
  export default text;
}

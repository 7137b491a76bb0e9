// What must be in place before pdf.js is loaded. It asks for Node 22, and these two are all that it misses in Node 20.
// Like pdf.js's own polyfills, they change the globals of the document worker, and never those of its host.
function provide(target: object, name: string, value: unknown): void {
  if (!(name in target)) Object.defineProperty(target, name, { value, configurable: true, writable: true });
}

provide(Promise, 'withResolvers', () => {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
});

provide(ArrayBuffer.prototype, 'transferToFixedLength', function (this: ArrayBuffer, length = this.byteLength) {
  const copy = new Uint8Array(length);
  copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
  return copy.buffer;
});

// pdf.js's polyfills replace these two to mend rare cases, and make the parsing of a page half as fast.
const { push, includes } = Array.prototype as unknown as Record<string, unknown>;

export function restoreNativeMethods(): void {
  Object.assign(Array.prototype, { push, includes });
}

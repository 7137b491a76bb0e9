// Polyfills that must load before pdf.js. It requires Node 22, but these two are all that it lacks in Node 20. Like
// pdf.js's own polyfills, they change only the document worker's globals, never the host's.
function polyfill(target: object, name: string, value: unknown): void {
  if (!(name in target)) Object.defineProperty(target, name, { value, configurable: true, writable: true });
}

polyfill(Promise, 'withResolvers', () => {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
});

polyfill(ArrayBuffer.prototype, 'transferToFixedLength', function (this: ArrayBuffer, length = this.byteLength) {
  const copy = new Uint8Array(length);
  copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
  return copy.buffer;
});

// Save the native methods. pdf.js's polyfills replace them to fix rare cases, which halves the speed of parsing a page.
const { push, includes } = Array.prototype as unknown as Record<string, unknown>;

export function restoreNativeMethods(): void {
  Object.assign(Array.prototype, { push, includes });
}

// Named one by one, so that the bundle leaves out hash-wasm's other algorithms.
export { createSHA256, createSHA384, createSHA512 } from 'hash-wasm';

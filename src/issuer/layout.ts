// The paths in a bundle that sealing both reads and writes.
export const MANIFEST = 'run_manifest.json';
export const INPUT_LIST = 'inputs/input_hashes.json';
export const PRESEAL = 'seal/preseal.json';

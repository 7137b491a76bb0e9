import { route } from './route.ts';
import { Store } from './store.ts';

export const scanning = new Store({ active: false });

export function startScanning(): void {
  scanning.set({ active: true });
}

export function stopScanning(): void {
  scanning.set({ active: false });
}

route.subscribe(stopScanning);

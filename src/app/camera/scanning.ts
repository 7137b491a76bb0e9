import { route } from '../route.ts';
import { State } from '../state.ts';

export const scanning = new State({ active: false });

export function startScanning(): void {
  scanning.set({ active: true });
}

export function stopScanning(): void {
  scanning.set({ active: false });
}

route.subscribe(stopScanning);

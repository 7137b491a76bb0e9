import { Store } from '../state/store.ts';

/** `install` is set while the browser offers to install the app. */
export const installation = new Store<{ install?: (() => void) | undefined }>({});

addEventListener('beforeinstallprompt', (event) => {
  event.preventDefault();
  installation.set({
    install() {
      installation.set({ install: undefined });
      void (event as Event & { prompt(): Promise<unknown> }).prompt();
    },
  });
});
addEventListener('appinstalled', () => installation.set({ install: undefined }));

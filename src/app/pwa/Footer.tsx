import { type ReactNode, useState } from 'react';
import { VERSION } from '../../worker/bridge.ts';
import { useStore } from '../state/store.ts';
import { installation } from './install.ts';
import { offline } from './offline.ts';
import { lookForUpdate } from './updates.ts';

const OFFLINE_WORDS = {
  preparing: 'Preparing for offline use…',
  ready: 'Ready offline',
  incomplete: 'Needs the network until all of the app is stored',
  unavailable: 'Not available offline in this browser',
};

export function Footer(): ReactNode {
  const { status } = useStore(offline);
  const { install } = useStore(installation);
  const [found, setFound] = useState('');
  return (
    <footer className="footer">
      <span role="status" data-offline={status}>
        {OFFLINE_WORDS[status]}
      </span>
      <span>Version {VERSION}</span>
      {status === 'ready' && (
        <button className="link" onClick={() => void lookForUpdate().then(setFound)}>
          Look for an update
        </button>
      )}
      <a href="./licenses.txt">Licences</a>
      {install && <button onClick={install}>Install</button>}
      <span role="status">{found}</span>
    </footer>
  );
}

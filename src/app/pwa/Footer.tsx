import { type ReactNode, useState } from 'react';
import { VERSION } from '../../worker/bridge.ts';
import { useShared } from '../state.ts';
import { installation } from './install.ts';
import { lookForUpdate, updates } from './updates.ts';

const OFFLINE_WORDS = {
  preparing: 'Preparing for offline use…',
  ready: 'Ready offline',
  unavailable: 'Not available offline in this browser',
};

export function Footer(): ReactNode {
  const { offline } = useShared(updates);
  const { install } = useShared(installation);
  const [found, setFound] = useState('');
  return (
    <footer className="footer">
      <span role="status" data-offline={offline}>
        {OFFLINE_WORDS[offline]}
      </span>
      <span>Version {VERSION}</span>
      {offline === 'ready' && (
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

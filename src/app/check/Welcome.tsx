import type { ReactNode } from 'react';
import { startScanning } from '../camera/scanning.ts';
import { Icon } from '../ui/Icon.tsx';
import { showSample } from './evidence.ts';
import { pick } from './pickers.ts';
import { SAMPLES, loadSample } from './samples.ts';

export function Welcome(): ReactNode {
  return (
    <>
      <section className="welcome">
        <h1>Can you rely on this file?</h1>
        <p className="lead">
          Learn whether it is intact, who vouches for it, and what was not checked. Nothing leaves your device.
        </p>
        <div className="drop-area">
          <Icon name="drop" />
          <p className="drop-title">Drop or paste it anywhere on this page</p>
          <p className="quiet">
            A seal or a report that shows one, a sealed bundle, a COSE signature or receipt, a Corsair CPOE, a Receiz
            file or a VeridexCore receipt
          </p>
          <div className="buttons">
            <button className="primary" onClick={() => pick('files')}>
              Choose files
            </button>
            <button onClick={() => pick('folder')}>Choose a folder</button>
            <button onClick={startScanning}>
              <Icon name="camera" />
              Scan a seal
            </button>
          </div>
        </div>
      </section>
      <section aria-labelledby="samples">
        <h2 id="samples" className="label">
          Or try a sample
        </h2>
        <ul className="samples">
          {SAMPLES.map((sample) => (
            <li key={sample.title}>
              <button onClick={() => showSample(loadSample(sample))}>
                <strong>{sample.title}</strong> <span className="quiet">{sample.description}</span>
              </button>
            </li>
          ))}
        </ul>
      </section>
    </>
  );
}

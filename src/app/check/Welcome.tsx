import type { ReactNode } from 'react';
import { CAN_PICK_FOLDER, IS_TOUCH_SCREEN } from '../browser/device.ts';
import { openPicker } from '../browser/pickers.ts';
import { SampleSealLink } from '../camera/SampleSealLink.tsx';
import { showSample } from '../state/evidence.ts';
import { SAMPLES, loadSample } from '../state/samples.ts';
import { startScanning } from '../state/scanning.ts';
import { Icon } from '../ui/Icon.tsx';

export function Welcome(): ReactNode {
  return (
    <>
      <section className="welcome">
        <h1>Can you rely on this file?</h1>
        <p className="lead">
          Learn whether it is intact, who vouches for it, and what was not checked. Nothing leaves your device.
        </p>
        <DropArea />
        <SampleSealLink />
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

/** Leads with the camera on a touch screen, where files cannot be dragged in. */
function DropArea(): ReactNode {
  const scan = (
    <button className={IS_TOUCH_SCREEN ? 'primary' : undefined} onClick={startScanning}>
      <Icon name="camera" />
      Scan a seal
    </button>
  );
  return (
    <div className={IS_TOUCH_SCREEN ? 'drop-area touch' : 'drop-area'}>
      {!IS_TOUCH_SCREEN && <Icon name="drop" />}
      <p className="drop-title">
        {IS_TOUCH_SCREEN ? 'Scan a seal, or choose a file' : 'Drop or paste it anywhere on this page'}
      </p>
      <p className="quiet">
        A seal or a report that shows one, a sealed bundle, a package with its Sigstore attestation, a timestamp, a COSE
        signature or receipt, a Corsair CPOE, a Receiz file or a VeridexCore receipt
      </p>
      <div className="buttons">
        {IS_TOUCH_SCREEN && scan}
        <button className={IS_TOUCH_SCREEN ? undefined : 'primary'} onClick={() => openPicker('files')}>
          Choose files
        </button>
        {CAN_PICK_FOLDER && <button onClick={() => openPicker('folder')}>Choose a folder</button>}
        {!IS_TOUCH_SCREEN && scan}
      </div>
    </div>
  );
}

import type { ReactNode } from 'react';

export function SampleSealPage(): ReactNode {
  return (
    <section className="sample-seal">
      <h1>A sample seal to scan</h1>
      <p className="lead">
        Show this page on another screen, or print it. Then open Sealcheck on your phone and choose “Scan a seal”.
      </p>
      <img src="./samples/seal.svg" alt="The sample seal: a square barcode inside a ring" width="400" height="400" />
      <p className="quiet">It is a sample, and vouches for nothing real.</p>
      <div className="buttons">
        <button onClick={() => print()}>Print</button>
      </div>
    </section>
  );
}

import { Component, type ReactNode } from 'react';

/** Keeps a fault in one screen from leaving a blank page. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    return (
      <section className="card" role="alert">
        <h1>This screen could not be shown</h1>
        <p>Your trusted keys are safe. Reload the app, online if you can.</p>
        <button onClick={() => location.reload()}>Reload</button>
      </section>
    );
  }
}

import { useEffect, useState } from 'react';

/** False until the component has been on screen for a frame. What is costly to lay out can so wait for a task of its own. */
export function usePainted(): boolean {
  const [painted, setPainted] = useState(false);
  useEffect(() => {
    let frame = requestAnimationFrame(() => (frame = requestAnimationFrame(() => setPainted(true))));
    return () => cancelAnimationFrame(frame);
  }, []);
  return painted;
}

// The work in hand, which lasts through a reload until the tab is closed.

const unstored = new Map();

export function kept(key) {
  return unstored.get(key) ?? JSON.parse(sessionStorage.getItem(`lifetest.${key}`));
}

export function keep(key, value) {
  unstored.delete(key);
  try {
    sessionStorage.setItem(`lifetest.${key}`, JSON.stringify(value));
  } catch {
    // A tab holds only a few megabytes. An older state must not come back in this one's place.
    sessionStorage.removeItem(`lifetest.${key}`);
    unstored.set(key, value);
  }
}

addEventListener("beforeunload", (event) => unstored.size > 0 && event.preventDefault());

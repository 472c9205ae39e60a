/** Runs `action` while `owner[key]` is `value`, and then puts back what was there. */
export async function withPatchAsync(owner, key, value, action) {
  const original = Object.getOwnPropertyDescriptor(owner, key);
  Object.defineProperty(owner, key, { value, configurable: true, writable: true });
  try {
    return await action();
  } finally {
    if (original) Object.defineProperty(owner, key, original);
    else delete owner[key];
  }
}

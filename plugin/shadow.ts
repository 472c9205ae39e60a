/** Gives one object other members than its own, and returns the function that puts those back. */
export function shadow<Target extends object>(target: Target, members: Partial<Target>): () => void {
  const own = Object.keys(members).map((key) => [key, Object.getOwnPropertyDescriptor(target, key)] as const);
  Object.assign(target, members);
  return () => {
    for (const [key, descriptor] of [...own].reverse()) {
      if (descriptor) Object.defineProperty(target, key, descriptor);
      else Reflect.deleteProperty(target, key);
    }
  };
}

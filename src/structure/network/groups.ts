/** Sorts the items 0 … count − 1 into groups, by joining them two at a time. */
export class Groups {
  private readonly parents: Uint32Array;

  public constructor(count: number) {
    this.parents = new Uint32Array(count).map((_, item) => item);
  }

  /** The lowest item of an item's group. */
  public find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  public join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }
}

// A generator's decisions, read from numbers that fast-check supplies. Zero always means the simplest choice,
// and a tape that has run out gives zeros, so shrinking the numbers shrinks the program.

export class Tape {
  constructor(numbers) {
    this.numbers = numbers;
    this.next = 0;
  }

  below(count) {
    return (this.numbers[this.next++] ?? 0) % count;
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  oneIn(count) {
    return this.below(count) === count - 1;
  }

  /** Calls one of some makers, skipping the entries that are false. */
  choose(makers) {
    return this.pick(makers.filter(Boolean))();
  }

  /** Between `least` and `most` things. */
  several(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  shuffled(list) {
    const rest = [...list];
    return list.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }
}

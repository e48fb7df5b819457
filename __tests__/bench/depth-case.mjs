// Recurses through a memoized method or function, in a process of its own, since code that has been
// optimized takes less stack. Prints whether the levels fit.
const [form, url, levels] = process.argv.slice(2);
const library = await import(url);
const { Memoize, memoize = library.default.memoize } = library;

const forms = {
  method() {
    class Subject {
      count(n) {
        return n ? this.count(n - 1) + 1 : 0;
      }
    }
    const { prototype } = Subject;
    const descriptor = Object.getOwnPropertyDescriptor(prototype, 'count');
    Object.defineProperty(prototype, 'count', Memoize(prototype, 'count', descriptor));
    return new Subject().count(+levels);
  },
  function() {
    const count = memoize((n) => (n ? count(n - 1) + 1 : 0));
    return count(+levels);
  },
};

try {
  console.log(String(forms[form]() === +levels));
} catch (error) {
  if (!(error instanceof RangeError)) throw error;
  console.log('false');
}

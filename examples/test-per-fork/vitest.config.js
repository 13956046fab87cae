// Makes Vitest run only this example's tests.

export default { test: { include: ['*.test.js'] } };

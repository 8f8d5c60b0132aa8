module.exports = [
  require("@eslint/js").configs.recommended,
  // tsc knows the browser's globals, and reports any name that is not defined.
  { rules: { "no-undef": "off", eqeqeq: "error", "no-var": "error" } },
];

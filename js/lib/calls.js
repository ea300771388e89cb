// The three calls: their arguments are checked here, and their results given JavaScript's types.

const MAX_TESTED_BITS = 65536;

const FLAG = ['true or false', (value) => typeof value === 'boolean'];
const OPTIONS = {
  bits: ['a size such as 2048', (value) => Number.isInteger(value) && value >= 0 && value < 2 ** 32],
  safe: FLAG,
  secret: FLAG,
  format: ["'pem' or 'jwk'", (value) => value === 'pem' || value === 'jwk'],
  signal: ['an AbortSignal', (value) => typeof value?.throwIfAborted === 'function'],
  onProgress: ['a function', (value) => typeof value === 'function'],
};

// A misspelt option is refused, or `modulusLength: 4096` would quietly give a smaller key.
function checked(options, names) {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`the options must be an object, with any of: ${names.join(', ')}`);
  }
  for (const name of Object.keys(options)) {
    if (!names.includes(name)) throw new TypeError(`there is no option ${name}; use ${names.join(', ')}`);
  }
  for (const name of names) {
    const [wanted, isValid] = OPTIONS[name];
    if (options[name] !== undefined && !isValid(options[name])) throw new TypeError(`${name} must be ${wanted}`);
  }
  return options;
}

const text = (bytes) => String.fromCharCode(...bytes);
const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

// A number as a JWK has it: with no leading zeros, in base64url.
function member(bytes) {
  const digits = btoa(text(bytes.subarray(bytes.findIndex((byte) => byte !== 0))));
  return digits.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value)]));

export const calls = (run) => ({
  async generateKeyPair(options = {}) {
    const { bits = 3072, safe = false, format = 'pem' } = checked(options, ['bits', 'safe', 'format', 'signal', 'onProgress']);
    const parts = await run('key_pair', [bits, safe, format === 'pem'], options);
    if (format === 'pem') return mapValues(parts, text);
    const privateKey = { kty: 'RSA', ...mapValues(parts, member) };
    return { privateKey, publicKey: { kty: 'RSA', n: privateKey.n, e: privateKey.e } };
  },

  async generatePrime(options = {}) {
    const { bits, safe = false, secret = false } = checked(options, ['bits', 'safe', 'secret', 'signal', 'onProgress']);
    if (bits === undefined) throw new TypeError('the size is missing; write generatePrime({ bits: 1024 })');
    const { prime } = await run('prime', [bits, safe, secret], options);
    return BigInt(`0x${hex(prime)}`);
  },

  async isPrime(n, options = {}) {
    if (typeof n !== 'bigint' && !Number.isSafeInteger(n)) {
      throw new TypeError('the number must be a bigint, or a whole number below 2^53; write it like 97n');
    }
    const digits = (n < 0 ? 0 : n).toString(16);
    if (4 * digits.length > MAX_TESTED_BITS) {
      throw new RangeError(`the number is past the limit of ${MAX_TESTED_BITS} bits; use a smaller one`);
    }
    return run('is_prime', [digits], checked(options, ['signal']));
  },
});

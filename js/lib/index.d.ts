/** How far a search has come. It has no known end, so there is no percentage. */
export interface Progress {
  /** The candidates tried so far. */
  candidates: number;
  /** The primes found so far. A key takes two. */
  primes: number;
}

export interface SearchOptions {
  /** Stops the work at once. The promise rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called up to twenty times a second. */
  onProgress?: (progress: Progress) => void;
}

export interface KeyOptions extends SearchOptions {
  /** The size, from 2048 to 16384. The default is 3072. */
  bits?: number;
  /** Makes both primes safe primes, which takes far longer. */
  safe?: boolean;
  /** The default is 'pem': PKCS#8 for the private key, and SPKI for the public one. */
  format?: 'pem' | 'jwk';
}

export interface PrimeOptions extends SearchOptions {
  /** The exact size, from 2 to 16384. A secret prime has at least 256 bits. */
  bits: number;
  /** Makes a prime p for which (p - 1) / 2 is prime too. */
  safe?: boolean;
  /** Searches as for a key's primes. The prime is 3 mod 4, and has its top two bits set. */
  secret?: boolean;
}

export type PublicJwk = { kty: 'RSA'; n: string; e: string };
export type PrivateJwk = PublicJwk & { d: string; p: string; q: string; dp: string; dq: string; qi: string };

export interface KeyPair<Private = string, Public = string> {
  privateKey: Private;
  publicKey: Public;
}

/** Makes an RSA key pair with the exponent 65537. JavaScript cannot wipe the result. */
export function generateKeyPair(options?: KeyOptions & { format?: 'pem' }): Promise<KeyPair>;
export function generateKeyPair(options: KeyOptions & { format: 'jwk' }): Promise<KeyPair<PrivateJwk, PublicJwk>>;
export function generateKeyPair(options?: KeyOptions): Promise<KeyPair | KeyPair<PrivateJwk, PublicJwk>>;

/** Makes a random prime. It is composite with probability at most 2^-128. */
export function generatePrime(options: PrimeOptions): Promise<bigint>;

/**
 * Whether a public number of up to 65536 bits is prime. A composite passes with probability at
 * most 2^-128, even one built to deceive.
 */
export function isPrime(n: bigint | number, options?: { signal?: AbortSignal }): Promise<boolean>;

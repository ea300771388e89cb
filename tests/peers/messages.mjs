// Node's side of the interoperability tests. It takes an action, a key file and settings,
// and turns standard input into standard output.
import crypto from "node:crypto";
import fs from "node:fs";

const [action, keyFile, ...settings] = process.argv.slice(2);
const key = fs.readFileSync(keyFile);
const input = fs.readFileSync(0);
const { RSA_PKCS1_PADDING, RSA_PKCS1_PSS_PADDING, RSA_PSS_SALTLEN_DIGEST } = crypto.constants;

const oaep = (oaepHash, label) => ({ key, oaepHash, oaepLabel: Buffer.from(label, "hex") });
const padded = (name) => ({ key, padding: name === "pss" ? RSA_PKCS1_PSS_PADDING : RSA_PKCS1_PADDING });
const wrapping = (alg) => ({ key, oaepHash: { "RSA-OAEP": "sha1", "RSA-OAEP-256": "sha256" }[alg] });
const encode = (bytes) => Buffer.from(bytes).toString("base64url");

const actions = {
  encrypt: (hash, label) => crypto.publicEncrypt(oaep(hash, label), input),
  decrypt: (hash, label) => crypto.privateDecrypt(oaep(hash, label), input),
  "encrypt-pkcs1": () => crypto.publicEncrypt(padded("pkcs1"), input),
  sign: (padding, hash) => crypto.sign(hash, input, padded(padding)),
  verify(padding, hash, file) {
    const options = { ...padded(padding), saltLength: RSA_PSS_SALTLEN_DIGEST };
    return String(crypto.verify(hash, input, options, fs.readFileSync(file)));
  },
  "encrypt-jwe"(alg, bits) {
    const header = encode(JSON.stringify({ kid: "\u00e9", enc: `A${bits}GCM`, alg }));
    const [contentKey, iv] = [crypto.randomBytes(bits / 8), crypto.randomBytes(12)];
    const cipher = crypto.createCipheriv(`aes-${bits}-gcm`, contentKey, iv).setAAD(Buffer.from(header));
    const body = Buffer.concat([cipher.update(input), cipher.final()]);
    const parts = [crypto.publicEncrypt(wrapping(alg), contentKey), iv, body, cipher.getAuthTag()];
    return [header, ...parts.map(encode)].join(".");
  },
  "encrypt-jwe-cbc"(alg, bits) {
    const header = encode(JSON.stringify({ alg, enc: `A${bits}CBC-HS${2 * bits}` }));
    const [macKey, aesKey, iv] = [bits / 8, bits / 8, 16].map((size) => crypto.randomBytes(size));
    const cipher = crypto.createCipheriv(`aes-${bits}-cbc`, aesKey, iv);
    const body = Buffer.concat([cipher.update(input), cipher.final()]);
    const length = Buffer.alloc(8);
    length.writeBigUInt64BE(BigInt(8 * header.length));
    const mac = crypto.createHmac(`sha${2 * bits}`, macKey).update(header).update(iv).update(body);
    const tag = mac.update(length).digest().subarray(0, bits / 8);
    const sealedKey = crypto.publicEncrypt(wrapping(alg), Buffer.concat([macKey, aesKey]));
    return [header, ...[sealedKey, iv, body, tag].map(encode)].join(".");
  },
  "decrypt-jwe"() {
    const parts = input.toString().trim().split(".");
    const [header, sealedKey, iv, body, tag] = parts.map((part) => Buffer.from(part, "base64url"));
    const { alg, enc } = JSON.parse(header);
    const contentKey = crypto.privateDecrypt(wrapping(alg), sealedKey);
    const cipher = crypto.createDecipheriv(`aes-${enc.slice(1, 4)}-gcm`, contentKey, iv);
    cipher.setAAD(Buffer.from(parts[0])).setAuthTag(tag);
    return Buffer.concat([cipher.update(body), cipher.final()]);
  },
};

process.stdout.write(actions[action](...settings));

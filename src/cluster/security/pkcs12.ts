// Reads PKCS#12 with node-forge. Node's own reader cannot list a trust store's certificates, and lacks the ciphers of
// older stores. This file is bundled separately, so it must import no class from the rest of the program: `instanceof`
// would fail on its copy.
import forge from 'node-forge';
import type { KeyStoreContents } from './key-store-contents';

const { asn1, pkcs12, pki, util } = forge;

export function readPkcs12(bytes: Buffer, password: string): KeyStoreContents | 'wrong-password' {
  const parse = (): forge.asn1.Asn1 => asn1.fromDer(bytes.toString('binary'));
  try {
    return contentsOf(pkcs12.pkcs12FromAsn1(parse(), password));
  } catch (error) {
    if (String(error).includes('MAC could not be verified')) return 'wrong-password';
    // The MAC needs the password as UTF-16 and AES needs it as UTF-8, but forge uses one encoding for both. The MAC has
    // passed by now, so the store is read again without it, with the password in UTF-8.
    const withoutMac = parse();
    (withoutMac.value as unknown[]).length = 2;
    return contentsOf(pkcs12.pkcs12FromAsn1(withoutMac, util.encodeUtf8(password)));
  }
}

/** Forge parses only RSA keys and certificates, and leaves other kinds as ASN.1. */
function contentsOf({ safeContents }: forge.pkcs12.Pkcs12Pfx): KeyStoreContents {
  const der = (value: forge.asn1.Asn1): Buffer => Buffer.from(asn1.toDer(value).getBytes(), 'binary');
  const contents: KeyStoreContents = { certificates: [] };
  for (const { type, cert, key, asn1: unparsed } of safeContents.flatMap(({ safeBags }) => safeBags)) {
    if (type === pki.oids.certBag) {
      contents.certificates.push(der(cert ? toAsn1AsSigned(cert) : unparsed));
    } else {
      const pkcs8 = der(key ? pki.wrapRsaPrivateKey(pki.privateKeyToAsn1(key)) : unparsed);
      contents.key ??= () => ({ key: pkcs8, format: 'der', type: 'pkcs8' });
    }
  }
  return contents;
}

/**
 * The certificate as ASN.1. Forge re-encodes the parameters of RSA-PSS differently. They must equal their copy in the
 * signed part of the certificate, so that copy is used.
 */
function toAsn1AsSigned(certificate: forge.pki.Certificate): forge.asn1.Asn1 {
  const whole = pki.certificateToAsn1(certificate);
  const parts = whole.value as forge.asn1.Asn1[];
  parts[1] = (parts[0].value as forge.asn1.Asn1[]).filter(({ type }) => type === asn1.Type.SEQUENCE)[0];
  return whole;
}

// Opens a protected PKCS#8 key in DER, in Java's usual way, and writes it out in the clear.

import java.nio.file.Files;
import java.nio.file.Path;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

public class OpenKey {
    public static void main(String[] arguments) throws Exception {
        var info = new EncryptedPrivateKeyInfo(Files.readAllBytes(Path.of(arguments[0])));
        var passphrase = new PBEKeySpec(arguments[1].toCharArray());
        var secret = SecretKeyFactory.getInstance(info.getAlgName()).generateSecret(passphrase);
        var cipher = Cipher.getInstance(info.getAlgName());
        cipher.init(Cipher.DECRYPT_MODE, secret, info.getAlgParameters());
        System.out.write(info.getKeySpec(cipher).getEncoded());
        System.out.flush();
    }
}

import java.io.File;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;

/** Usage: BASE_FOLDER PAGE,PAGE WAR... Deploys the wars side by side on loopback and prints each one's pages. */
public class Deploy {
  public static void main(String[] args) throws Exception {
    new File(args[0], "webapps").mkdirs();
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(args[0]);
    tomcat.setPort(0);
    Connector connector = tomcat.getConnector();
    connector.setProperty("address", "127.0.0.1");
    for (int war = 2; war < args.length; war++) tomcat.addWebapp("/" + war, args[war]);
    tomcat.start();
    try {
      for (int war = 2; war < args.length; war++) {
        for (String page : args[1].split(",")) {
          URI address = URI.create("http://127.0.0.1:" + connector.getLocalPort() + "/" + war + "/" + page);
          try (InputStream body = address.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
            System.out.print(new String(body.readAllBytes(), "UTF-8") + "\0");
          }
        }
      }
    } finally {
      tomcat.stop();
      tomcat.destroy();
    }
  }
}

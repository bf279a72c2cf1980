<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <display-name>shop</display-name>
</web-app>

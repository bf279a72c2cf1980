<%@ page contentType="text/plain" trimDirectiveWhitespaces="true" %>
<% java.util.ResourceBundle shop = java.util.ResourceBundle.getBundle("shop"); %>
shop <%= shop.getString("version") %> uses <%= shop.getString("db.url") %>

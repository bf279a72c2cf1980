<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>environments</artifactId>
    <version>1.0</version>
  </parent>
  <artifactId>theme</artifactId>
  <packaging>war</packaging>
</project>

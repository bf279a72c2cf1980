<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>com.example</groupId>
    <artifactId>environments</artifactId>
    <version>1.0</version>
  </parent>
  <artifactId>shop</artifactId>
  <packaging>war</packaging>

  <dependencies>
    <!-- A war dependency is an overlay: its files join this war's. -->
    <dependency>
      <groupId>com.example</groupId>
      <artifactId>theme</artifactId>
      <version>1.0</version>
      <type>war</type>
    </dependency>
  </dependencies>

  <build>
    <finalName>shop</finalName>
    <plugins>
      <plugin>
        <groupId>net.sf.environments-maven-plugin</groupId>
        <artifactId>environments-maven-plugin</artifactId>
        <version>1.3.0</version>
        <configuration>
          <commonDir>common</commonDir>
          <filters>
            <filter>values.properties</filter>
          </filters>
          <targetPath>WEB-INF/classes</targetPath>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>environment</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.plumb</groupId>
    <artifactId>plumb-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>plumb-examples</artifactId>
  <description>The papers' examples that need more than formulas</description>

  <dependencies>
    <dependency>
      <groupId>dev.plumb</groupId>
      <artifactId>plumb-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.hipparchus</groupId>
      <artifactId>hipparchus-ode</artifactId>
      <version>${hipparchus.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/plumb-examples.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <!-- plumb.jar brings the rest. -->
              <artifactSet>
                <includes>
                  <include>org.hipparchus:hipparchus-ode</include>
                </includes>
              </artifactSet>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>

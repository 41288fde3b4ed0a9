<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.multifair</groupId>
    <artifactId>multifair</artifactId>
    <version>0.4.0</version>
  </parent>

  <artifactId>multifair-algorithms</artifactId>
  <description>MWRR, Sequential Maximin, SM-MWRR, greedy M-WEFX and repair by local search.</description>

  <dependencies>
    <dependency>
      <groupId>org.multifair</groupId>
      <artifactId>multifair-model</artifactId>
    </dependency>
    <dependency>
      <groupId>org.multifair</groupId>
      <artifactId>multifair-model</artifactId>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>

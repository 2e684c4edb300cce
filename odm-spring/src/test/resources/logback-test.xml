<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%level %logger{0}: %msg%n</pattern></encoder>
  </appender>
  <logger name="dev.urva.test" level="INFO"/>
  <logger name="org.testcontainers.dockerclient" level="OFF"/>
  <logger name="de.bwaldvogel" level="OFF"/>
  <root level="ERROR"><appender-ref ref="console"/></root>
</configuration>

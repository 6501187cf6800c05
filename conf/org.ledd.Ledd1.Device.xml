<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- On /org/ledd/Ledd1/device/NAME, with _ for each - in the name. -->
  <interface name="org.ledd.Ledd1.Device">
    <!-- Tests the outputs that lights use. For each fault: output, "open" or "short", light,
         pixel. -->
    <method name="Diagnose">
      <arg name="faults" type="a(sssu)" direction="out"/>
    </method>

    <!-- Resets the chip, sets it up and puts the picture back. -->
    <method name="Reset"/>

    <!-- Lights that output alone, until "" is given or the caller leaves the bus. -->
    <method name="Identify">
      <arg name="output" type="s" direction="in"/>
    </method>

    <!-- For driver = external: a SOCK_SEQPACKET socket on which each packet is a frame, with a byte
         for each output. The present frame comes at once, and then each one that differs. A slow
         reader misses frames, but never the last. One program at a time. -->
    <method name="OpenFrames">
      <arg name="frames" type="h" direction="out"/>
    </method>

    <!-- The light of each output, where 1 is full. -->
    <method name="GetOutputs">
      <arg name="levels" type="a{sd}" direction="out"/>
    </method>

    <!-- The front-panel keys, and whether each is down. -->
    <property name="Keys" type="a{sb}" access="read"/>

    <!-- A front-panel key has gone down or up. -->
    <signal name="Key">
      <arg name="name" type="s"/>
      <arg name="pressed" type="b"/>
    </signal>

    <!-- As configured. -->
    <property name="Name" type="s" access="read"/>

    <!-- As configured. -->
    <property name="Driver" type="s" access="read"/>

    <!-- All outputs. -->
    <property name="Outputs" type="as" access="read"/>

    <!-- The outputs that no light uses. -->
    <property name="UnusedOutputs" type="as" access="read"/>

    <!-- Estimated average milliamps through the LEDs, or -1 if that is not known. -->
    <property name="Current" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- active, idle, failed or suspended. -->
    <property name="State" type="s" access="read"/>

    <!-- Why it has failed, and what to do; otherwise empty. -->
    <property name="Error" type="s" access="read"/>

    <!-- The counts frames, dropped, transfers, bytes and errors. -->
    <property name="Statistics" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>

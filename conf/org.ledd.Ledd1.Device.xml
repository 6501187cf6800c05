<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ledd.Ledd1.Device">
    <method name="Diagnose">
      <arg name="faults" type="a(sssu)" direction="out"/>
    </method>
    <method name="Reset"/>
    <method name="Identify">
      <arg name="output" type="s" direction="in"/>
    </method>
    <method name="GetOutputs">
      <arg name="levels" type="a{sd}" direction="out"/>
    </method>
    <signal name="Key">
      <arg name="name" type="s"/>
      <arg name="pressed" type="b"/>
    </signal>
    <property name="Name" type="s" access="read"/>
    <property name="Driver" type="s" access="read"/>
    <property name="Outputs" type="as" access="read"/>
    <property name="UnusedOutputs" type="as" access="read"/>
    <property name="Current" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
    <property name="State" type="s" access="read"/>
    <property name="Error" type="s" access="read"/>
    <property name="Statistics" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>

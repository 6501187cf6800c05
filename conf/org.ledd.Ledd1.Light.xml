<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ledd.Ledd1.Light">
    <method name="Play">
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layer" type="a{sv}" direction="out"/>
    </method>
    <method name="SetPixels">
      <arg name="rgb" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layer" type="a{sv}" direction="out"/>
    </method>
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>
    <method name="GetPixels">
      <arg name="rgb" type="ay" direction="out"/>
    </method>
    <method name="OpenStream">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="socket" type="h" direction="out"/>
    </method>
    <signal name="LayerEnded">
      <arg name="id" type="t"/>
      <arg name="name" type="s"/>
      <arg name="reason" type="s"/>
    </signal>
    <property name="Name" type="s" access="read"/>
    <property name="Shape" type="s" access="read"/>
    <property name="Width" type="u" access="read"/>
    <property name="Height" type="u" access="read"/>
    <property name="PixelCount" type="u" access="read"/>
    <property name="Channels" type="s" access="read"/>
    <property name="Devices" type="as" access="read"/>
    <property name="Brightness" type="d" access="readwrite"/>
    <property name="Layers" type="aa{sv}" access="read"/>
  </interface>
</node>

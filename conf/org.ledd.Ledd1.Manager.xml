<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <interface name="org.ledd.Ledd1.Manager">
    <method name="Play">
      <arg name="lights" type="as" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <method name="PlayLayers">
      <arg name="lights" type="as" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layers" type="aa{sv}" direction="out"/>
    </method>
    <method name="DescribeEffect">
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="aa{sv}" direction="out"/>
    </method>
    <method name="Activate">
      <arg name="scene" type="s" direction="in"/>
      <arg name="layer_options" type="a{sv}" direction="in"/>
    </method>
    <method name="Deactivate">
      <arg name="scene" type="s" direction="in"/>
    </method>
    <method name="Reload"/>
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Brightness" type="d" access="readwrite"/>
    <property name="Effects" type="as" access="read"/>
    <property name="EffectHelp" type="a{ss}" access="read"/>
    <property name="Scenes" type="as" access="read"/>
    <property name="ActiveScenes" type="as" access="read"/>
  </interface>
</node>

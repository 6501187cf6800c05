<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    On /org/ledd/Ledd1. See dbus.md for more, and ledd.conf(5) for the options.

    Each value in an a{sv} of options is a string, spelled as in the configuration, or typed:

      colour             any integer type, 0xRRGGBB
      duration           any integer type, in milliseconds
      whole number       any integer type
      fraction           d, from 0 to 1
      decimal, angle     d or any integer type
      switch             b
      text, name, choice s
      data               ay
      durations, pixels  an array of any integer type, or one integer

    A d that is a whole number is taken wherever an integer is.
  -->
  <interface name="org.ledd.Ledd1.Manager">
    <!-- Plays an effect on all the lights in phase, or on none. A name is a light, a group, or
         "all". -->
    <method name="Play">
      <arg name="lights" type="as" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- As Play, and answers for each light as Light.Play does. -->
    <method name="PlayLayers">
      <arg name="lights" type="as" direction="in"/>
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layers" type="aa{sv}" direction="out"/>
    </method>

    <!-- For each option: name, type, help, scope, and default and choices where it has them. -->
    <method name="DescribeEffect">
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="aa{sv}" direction="out"/>
    </method>

    <!-- Starts a scene. Each option goes to the lines that take it. With bind, the caller holds
         the scene until it leaves the bus or calls Deactivate. -->
    <method name="Activate">
      <arg name="scene" type="s" direction="in"/>
      <arg name="layer_options" type="a{sv}" direction="in"/>
    </method>

    <!-- Ends a scene. A caller that holds it only lets go of it. A scene that has already
         ended stops fading. -->
    <method name="Deactivate">
      <arg name="scene" type="s" direction="in"/>
    </method>

    <!-- Hands a scene that was stopped or started by hand back to its condition. -->
    <method name="ResumeScene">
      <arg name="scene" type="s" direction="in"/>
    </method>

    <!-- Adds to Brightness, stops at 0 and 1, and answers with the result. -->
    <method name="StepBrightness">
      <arg name="by" type="d" direction="in"/>
      <arg name="brightness" type="d" direction="out"/>
    </method>

    <!-- Sets Brightness back to 1. -->
    <method name="ResetBrightness"/>

    <!-- Puts a value, or "unknown", in the place of a sensor's reading until "auto" or a restart. -->
    <method name="OverrideSensor">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>

    <!-- Sets a variable and saves it. The value is written as a user would type it. -->
    <method name="SetVariable">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>

    <!-- Sets the next choice, going round, or the other state of a switch. -->
    <method name="StepVariable">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="out"/>
    </method>

    <!-- Sets a variable back to its default. -->
    <method name="ResetVariable">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- Previews a value, which is never saved, until the caller releases it or leaves the bus. -->
    <method name="HoldVariable">
      <arg name="name" type="s" direction="in"/>
      <arg name="value" type="s" direction="in"/>
    </method>

    <!-- Ends the caller's preview. -->
    <method name="ReleaseVariable">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- Reads the configuration again, all or nothing. -->
    <method name="Reload"/>

    <!-- The version of ledd. -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- A factor from 0 to 1 on all lights. -->
    <property name="Brightness" type="d" access="readwrite"/>

    <!-- The names of the effects and patterns. -->
    <property name="Effects" type="as" access="read"/>

    <!-- A line about each effect. -->
    <property name="EffectHelp" type="a{ss}" access="read"/>

    <!-- The names of the lights, in the order of the configuration. -->
    <property name="Lights" type="as" access="read"/>

    <!-- For each group its lights, and whether each is mirrored. -->
    <property name="Groups" type="a{sa(sb)}" access="read"/>

    <!-- The names of all scenes. -->
    <property name="Scenes" type="as" access="read"/>

    <!-- The scenes with a layer that plays, or that waits for its light or reading. -->
    <property name="ActiveScenes" type="as" access="read"/>

    <!-- The scenes that somebody has stopped while their condition was true. -->
    <property name="StoppedScenes" type="as" access="read"/>

    <!-- For each sensor in use: name, type, reading, overridden, paused and scenes; value while it
         is known, and problem while there is one. -->
    <property name="Sensors" type="aa{sv}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- For each variable: name, title and type; value, default, choices, min and max if it has
         them; and held during a preview. A change is signalled at most ten times a second. -->
    <property name="Variables" type="aa{sv}" access="read"/>
  </interface>
</node>

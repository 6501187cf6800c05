<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- On /org/ledd/Ledd1/light/NAME, with _ for each - in the name. The types of options are
       listed in org.ledd.Ledd1.Manager.xml. -->
  <interface name="org.ledd.Ledd1.Light">
    <!-- Starts a layer. The answer has id (t), name and light (s); also hidden (s) if it cannot
         be seen, and warning (s) if an option looks like a slip. -->
    <method name="Play">
      <arg name="effect" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layer" type="a{sv}" direction="out"/>
    </method>

    <!-- As Play, for one picture: three bytes a pixel, or six with depth 16, the low byte
         first. -->
    <method name="SetPixels">
      <arg name="rgb" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="layer" type="a{sv}" direction="out"/>
    </method>

    <!-- Ends a layer, or at once one that is fading. "" is default, dim and temporary, and
         "*" is all. -->
    <method name="Stop">
      <arg name="layer" type="s" direction="in"/>
    </method>

    <!-- The composed picture, before gamma and brightness. -->
    <method name="GetPixels">
      <arg name="rgb" type="ay" direction="out"/>
    </method>

    <!-- Starts a layer that is fed through a SOCK_SEQPACKET socket, one picture a packet. -->
    <method name="OpenStream">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="socket" type="h" direction="out"/>
    </method>

    <!-- Adds to Brightness, stops at 0 and 1, and answers with the result. -->
    <method name="StepBrightness">
      <arg name="by" type="d" direction="in"/>
      <arg name="brightness" type="d" direction="out"/>
    </method>

    <!-- Sets Brightness back to the value in the configuration. -->
    <method name="ResetBrightness"/>

    <!-- A layer has left Layers. The reason is finished, stopped, replaced, disconnected or
         removed. -->
    <signal name="LayerEnded">
      <arg name="id" type="t"/>
      <arg name="name" type="s"/>
      <arg name="reason" type="s"/>
    </signal>

    <!-- As configured. -->
    <property name="Name" type="s" access="read"/>

    <!-- single, strip, ring, matrix or digits. -->
    <property name="Shape" type="s" access="read"/>

    <!-- In pixels, or in digits. -->
    <property name="Width" type="u" access="read"/>

    <!-- In pixels. -->
    <property name="Height" type="u" access="read"/>

    <!-- A digit is eight pixels, and each colon is one more at the end. -->
    <property name="PixelCount" type="u" access="read"/>

    <!-- mono, letters such as rgb, or the colours of a lamp such as "#0000ff #ffa500". -->
    <property name="Channels" type="s" access="read"/>

    <!-- The effects and patterns that this light can play. -->
    <property name="Effects" type="as" access="read"/>

    <!-- Whether the light has more levels than on and off. -->
    <property name="Dimmable" type="b" access="read"/>

    <!-- For each colon, how many digits are to its left. -->
    <property name="Colons" type="au" access="read"/>

    <!-- The devices that it is wired to. -->
    <property name="Devices" type="as" access="read"/>

    <!-- For each of its kernel LEDs that a trigger has now, the name of that trigger. -->
    <property name="Triggers" type="a{ss}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- A factor from 0 to 1. -->
    <property name="Brightness" type="d" access="readwrite"/>

    <!-- The layers that play, the top first. Each has id (t), name, effect (s), priority (u)
         and its options; see dbus.md for the other keys. -->
    <property name="Layers" type="aa{sv}" access="read"/>

    <!-- As Layers, for those that have ended but still show a fade or an outro. -->
    <property name="Fading" type="aa{sv}" access="read"/>
  </interface>
</node>

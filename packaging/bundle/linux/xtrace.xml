<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-xtrace-run">
    <comment>xtrace run</comment>
    <sub-class-of type="application/zip"/>
    <icon name="xtrace"/>
    <glob pattern="*.xtrace"/>
  </mime-type>
</mime-info>

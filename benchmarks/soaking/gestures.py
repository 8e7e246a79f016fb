"""What a user might do next, found from the action tables and the visible widgets alone."""

from functools import partial

from PyQt6 import sip
from PyQt6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PyQt6.QtGui import QContextMenuEvent, QDrag, QDropEvent, QKeyEvent, QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QListView,
    QMenu,
    QPlainTextEdit,
    QTabBar,
    QTableView,
    QTreeView,
    QWidget,
)

from soaking.sandbox import TEXTS

_KEYS = (
    "Left Right Up Down Home End PgUp PgDown Tab Return Esc Space Backspace Del Shift+Left "
    "Shift+Right Ctrl+A Ctrl+C Ctrl+V A S T 1"
).split()
_Modifier, _Button = Qt.KeyboardModifier, Qt.MouseButton
_MODIFIERS = [_Modifier.NoModifier] * 5 + [
    _Modifier.ShiftModifier,
    _Modifier.ControlModifier,
    _Modifier.AltModifier,
]


class Hand:
    """Each gesture returns its description and a function that performs it, or else None."""

    def __init__(self, sitting, sandbox, chance):
        self._sitting, self._sandbox, self._chance = sitting, sandbox, chance
        self._weights = {
            self._menu: 26, self._key: 16, self._button: 9, self._slider: 4, self._list: 6,
            self._choice: 4, self._text: 7, self._click: 11, self._drag: 9, self._wheel: 4,
            self._drop: 3, self._resize: 0.5,
        }  # fmt: skip
        self._in_popup = QTimer()
        self._in_popup.timeout.connect(self._leave_popup)
        # Dragging selected text waits for the real mouse's button, which never comes up.
        self._in_popup.timeout.connect(lambda: QDrag.cancel())

    def choose(self):
        while True:
            (gesture,) = self._chance.choices(list(self._weights), list(self._weights.values()))
            if chosen := gesture():
                return chosen

    def perform(self, act):
        self._in_popup.start(100)  # for a menu or dialog that does not return until it is closed
        try:
            act()
        finally:
            self._in_popup.stop()
        self._leave_popup()
        for field in self._sitting.window.findChildren(QLineEdit):
            # Keys can shorten a path to one that leads out of the sandbox.
            if not field.isReadOnly() and not self._sandbox.holds(field.text()):
                field.clear()

    def _leave_popup(self):
        if popup := QApplication.activePopupWidget():
            if isinstance(popup, QMenu) and (entry := self._entry(popup.actions())):
                popup.setActiveAction(entry)
                QTest.keyClick(popup, Qt.Key.Key_Return)
            while popup := QApplication.activePopupWidget():
                popup.close()
        for widget in QApplication.topLevelWidgets():
            if isinstance(widget, QDialog) and widget.isVisible():
                widget.reject()

    def _entry(self, entries):
        """An enabled entry, from a submenu if it has one."""
        usable = [entry for entry in entries if entry.isEnabled() and not entry.isSeparator()]
        entry = self._chance.choice(usable) if usable else None
        if entry and entry.menu():
            entry.menu().aboutToShow.emit()
            return self._entry(entry.menu().actions())
        return entry

    def _table(self):
        window = self._sitting.window
        table = window.table if self._chance.random() < 0.05 else window.current.table
        table.refresh()
        return table

    def _widget(self, kind):
        found = self._sitting.window.current.findChildren(kind)
        usable = [w for w in found if w.isVisible() and w.isEnabled() and not w.size().isEmpty()]
        # Large widgets are likelier, or the canvases would be lost among the labels.
        sizes = [(w.width() * w.height()) ** 0.5 if kind is QWidget else 1 for w in usable]
        return self._chance.choices(usable, sizes)[0] if usable else None

    def _spot(self):
        """The innermost widget at a random point, and that point."""
        outer = self._widget(QWidget) or self._sitting.window.current
        point = self._point(outer)
        widget = outer.childAt(point) or outer
        return widget, widget.mapFrom(outer, point), self._chance.choice(_MODIFIERS)

    def _point(self, widget, beyond=0.0):
        x, y = (self._chance.uniform(-beyond, 1 + beyond) for _ in "xy")
        return QPoint(int(x * widget.width()), int(y * widget.height()))

    def _menu(self):
        table = self._table()
        entry = self._entry([table[action.name] for action in table])
        return entry and (f"choose {entry.text()!r}", entry.trigger)

    def _key(self):
        listed = [key for action in self._table() for key in action.keys.split()]
        key = self._chance.choice(self._chance.choice([_KEYS, listed or _KEYS]))
        chord, target = QKeySequence(key)[0], QApplication.focusWidget() or self._sitting.window
        press = partial(QTest.keyClick, target, chord.key(), chord.keyboardModifiers())
        return f"press {key} in {_name(target)}", press

    def _button(self):
        button = self._widget(QAbstractButton)
        return button and (f"click {_name(button)} {button.text()!r}", button.click)

    def _slider(self):
        if slider := self._widget(QAbstractSlider):
            ends = slider.minimum(), slider.maximum()
            value = self._chance.choice([*ends, self._chance.randint(*ends)])
            return f"slide {_name(slider)} to {value}", partial(slider.setValue, value)

    def _list(self):
        if view := self._widget((QListView, QTableView, QTreeView)):
            points = [self._point(view.viewport()) for _ in range(20)]
            point = next((each for each in points if view.indexAt(each).isValid()), points[0])
            row = view.indexAt(point).row()
            click = self._chance.choice([QTest.mouseClick, QTest.mouseDClick])
            act = partial(click, view.viewport(), _Button.LeftButton, _Modifier.NoModifier, point)
            return f"{click.__name__} row {row} of {_name(view)}", act

    def _choice(self):
        if (box := self._widget(self._chance.choice([QComboBox, QTabBar]))) and box.count():
            index = self._chance.randrange(box.count())

            def pick():
                box.setCurrentIndex(index)
                if isinstance(box, QComboBox) and not sip.isdeleted(box):
                    box.activated.emit(index)

            return f"pick {index} of {_name(box)}", pick

    def _text(self):
        field = self._widget(self._chance.choice([QLineEdit, QLineEdit, QPlainTextEdit]))
        text, enter = self._chance.choice(TEXTS), self._chance.random() < 0.6

        def type_in():
            field.setFocus()
            field.selectAll()
            typed = QKeyEvent(QEvent.Type.KeyPress, 0, _Modifier.NoModifier, text)
            QApplication.sendEvent(field, typed)
            if enter:
                QTest.keyClick(field, Qt.Key.Key_Return)

        return field and (f"type {text[:30]!r}{' Return' * enter} in {_name(field)}", type_in)

    def _click(self):
        widget, point, modifier = self._spot()
        click = self._chance.choice([QTest.mouseClick] * 3 + [QTest.mouseDClick])
        button = self._chance.choice([_Button.LeftButton] * 5 + [_Button.RightButton])

        def act():
            click(widget, button, modifier, point)
            if button == _Button.RightButton and not sip.isdeleted(widget):
                place = point, widget.mapToGlobal(point)
                asked = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, *place)
                QApplication.sendEvent(widget, asked)

        return f"{click.__name__} {button.name} {_place(widget, point, modifier)}", act

    def _drag(self):
        widget, start, modifier = self._spot()
        end = self._point(widget, beyond=0.2)

        def drag():
            QTest.mousePress(widget, _Button.LeftButton, modifier, start)
            for step in 0.3, 0.7, 1.0:
                if not sip.isdeleted(widget):
                    QTest.mouseMove(widget, start + (end - start) * step)
                    QApplication.processEvents()
            released = self._sitting.window if sip.isdeleted(widget) else widget
            QTest.mouseRelease(released, _Button.LeftButton, modifier, end)

        return f"drag {_place(widget, start, modifier)} to {end.x()},{end.y()}", drag

    def _wheel(self):
        widget, point, modifier = self._spot()
        notches = self._chance.choice([-30, -3, -1, 1, 3, 30])
        turn = QPointF(point), QPointF(point), QPoint(), QPoint(0, 120 * notches)
        event = QWheelEvent(*turn, _Button.NoButton, modifier, Qt.ScrollPhase.NoScrollPhase, False)
        act = partial(QApplication.sendEvent, widget, event)
        return f"wheel {notches} {_place(widget, point, modifier)}", act

    def _drop(self):
        good = [path for path in self._sandbox.files if path.parent.name == "good"]
        among = self._chance.choice([good, good, self._sandbox.files, self._sandbox.folders])
        path = self._chance.choice(among)

        def drop():
            (content := QMimeData()).setUrls([QUrl.fromLocalFile(str(path))])
            how = Qt.DropAction.CopyAction, content, _Button.LeftButton, _Modifier.NoModifier
            self._sitting.window.dropEvent(QDropEvent(QPointF(9, 9), *how))

        return f"drop {path.parent.name}/{path.name}", drop

    def _resize(self):
        size = self._chance.choice([(1280, 720), (1440, 900), (300, 200)])
        return f"resize to {size}", partial(self._sitting.window.resize, *size)


def _name(widget):
    return f"{type(widget.parent()).__name__}/{type(widget).__name__}"


def _place(widget, point, modifier):
    return f"{_name(widget)} at {point.x()},{point.y()} with {modifier.name}"

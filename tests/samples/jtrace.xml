<?xml version="1.0" encoding="UTF-8"?>
<lexicon xmlns="http://example.org/lexicon">
  <lexeme><phonology>-</phonology></lexeme>
  <lexeme>
    <phonology> Sip </phonology>
    <frequency> 23.5 </frequency>
    <label>sheep</label>
  </lexeme>
  <lexeme><phonology>sup</phonology><frequency>16</frequency><prime>40</prime></lexeme>
  <lexeme><phonology>-b^s-</phonology><label/></lexeme>
  <lexeme><phonology>grat</phonology><label>grotté</label></lexeme>
</lexicon>
